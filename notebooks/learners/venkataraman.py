"""Venkataraman's (2001) unigram learner, the closest relative of MBDP-1.

    mbdp segment br --algorithm venkataraman.py:Venkataraman

It has the same search, but estimates the probability of the next word directly. With n types
among k tokens so far, a word heard f times has probability f / (n + k). The n / (n + k) that is
left over goes to novel words, in proportion to the probability of their spelling.

Where this departs from the paper: it has no bigram or trigram model; before any word is known, a
novel word gets all the probability; and a tie goes to the longest last word.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import inf, log

import mbdp

Word = tuple[str, ...]


class Venkataraman(mbdp.Learner):
    """The likeliest words under a unigram model that keeps some probability for novel ones."""

    def __init__(self, alphabet: Iterable[str]) -> None:
        super().__init__(alphabet)
        self.f: Counter[Word] = Counter()
        self.k = 0
        self.symbols = Counter(self.alphabet)  # counted over the lexicon, from one each
        self.beginnings: set[Word] = set()  # of known words: beyond these, a lookup is pointless

    def split(self, utterance: Word) -> list[Word]:
        n, size = len(self.f), len(utterance)
        total = self.symbols.total() + n + 1  # every word also has an end marker
        end_marker = (n + 1) / total
        novel = log(n / (n + self.k) if n else 1) + log(end_marker / (1 - end_marker))
        spelt = [0, *accumulate(log(self.symbols[symbol] / total) for symbol in utterance)]

        best, starts = [0.0] + [-inf] * size, [0] * (size + 1)
        for start in range(size):
            may_be_known, before = True, best[start]
            as_novel = before + novel - spelt[start]
            for end in range(start + 1, size + 1):
                score = as_novel + spelt[end]
                if may_be_known:
                    word = utterance[start:end]
                    may_be_known = word in self.beginnings
                    if word in self.f:
                        score = before + log(self.f[word] / (n + self.k))
                if score > best[end] + 1e-9:
                    best[end], starts[end] = score, start

        words, end = [], size
        while end > 0:
            words.insert(0, utterance[starts[end] : end])
            end = starts[end]
        return words

    def update(self, words: Sequence[Word]) -> None:
        for word in words:
            if word not in self.f:
                self.symbols.update(word)
                self.beginnings.update(word[:size] for size in range(1, len(word) + 1))
            self.f[word] += 1
        self.k += len(words)
