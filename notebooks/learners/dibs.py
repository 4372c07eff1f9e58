"""Phrasal DiBS (Daland and Pierrehumbert 2011): diphone-based segmentation, made incremental.

    mbdp segment br --algorithm dibs.py:Dibs

It keeps no lexicon. It takes the ends and starts of utterances as a sample of the ends and starts
of words, and finds the chance of a boundary between two symbols by Bayes' rule:

    Pr(boundary | xy) = Pr(a word ends in x) Pr(a word starts with y) Pr(boundary) / Pr(xy)

It cuts where that is over a half.

Where this departs from the paper: the counts are those of the utterances so far, not of a whole
corpus, and a pair never heard is cut. The paper's learner is told Pr(boundary), which would mean
counting gold words. Here it is the option `rate`, with one round value for every language.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import mbdp

Word = tuple[str, ...]


class Dibs(mbdp.Learner):
    """Cut between two symbols that are more likely to meet across a boundary than not."""

    def __init__(self, alphabet: Iterable[str], rate: float = 0.25) -> None:
        super().__init__(alphabet)
        if not 0 < rate < 1:
            raise mbdp.InputError(f"rate must be between 0 and 1, not {rate!r}")
        self.rate = rate
        self.firsts: Counter[str] = Counter()
        self.lasts: Counter[str] = Counter()
        self.pairs: Counter[tuple[str, str]] = Counter()
        self.utterances = self.gaps = 0

    def boundary(self, x: str, y: str) -> float:
        """Pr(boundary | xy). As an estimate, it can pass one."""
        if not self.pairs[x, y]:
            return 1.0
        across = self.lasts[x] / self.utterances * self.firsts[y] / self.utterances
        return across * self.rate / (self.pairs[x, y] / self.gaps)

    def split(self, utterance: Word) -> list[Word]:
        cuts = [i for i, pair in enumerate(pairwise(utterance), 1) if self.boundary(*pair) > 0.5]
        return [utterance[a:b] for a, b in pairwise([0, *cuts, len(utterance)])]

    def update(self, words: Sequence[Word]) -> None:
        utterance = sum(words, ())  # its own cuts play no part
        self.firsts[utterance[0]] += 1
        self.lasts[utterance[-1]] += 1
        self.pairs.update(pairwise(utterance))
        self.utterances += 1
        self.gaps += len(utterance) - 1
