"""The probability model in plain Python: a learner's state, and R computed from it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import exp, log
from typing import Any

from ._learning.components import Components, checked
from ._text.corpus import Word
from .heuristics import BoundaryCue, EdgeCue, belong_together, split_phrase
from .order import Bigrams, WordOrder
from .phonology import PHONOLOGIES, Information, NGrams, Phonology

__all__ = ["Model"]

RESUM_GROWTH = 1.01  # the sum in (21) is taken afresh when the lexicon has grown this much


class Model:
    """What has been learned so far: frequencies `f`, `n` types, `k` tokens, and the components.

    `mass` is the sum of Pr_σ over the lexicon, if the lexicon term is on.
    Every logarithm is natural.
    """

    def __init__(self, alphabet: Sequence[str], **components: Any) -> None:
        self._parts = parts = Components(**components)
        self.f: dict[Word, int] = {}
        self.k = 0
        self.mass = 0.0
        self._summed_at = 0
        self._novel_priors: dict[tuple[int, int], float] = {}
        self._pairs: Counter[tuple[Word, Word]] = Counter()
        self._information = Information(alphabet)
        self.phonology: Phonology = self._information
        if callable(parts.phonology):
            self.phonology = parts.phonology(alphabet)
        elif parts.phonology in PHONOLOGIES:
            self.phonology = NGrams(alphabet, *PHONOLOGIES[parts.phonology], parts.length_mode)
        self.word_order: WordOrder | None = None
        if callable(parts.word_order):
            self.word_order = parts.word_order()
        elif parts.word_order == "bigram":
            self.word_order = Bigrams(parts.bigram_strength)
        self.boundary_cue: BoundaryCue | None = None
        if cue := parts.boundary_cue:
            self.boundary_cue = cue(alphabet) if callable(cue) else EdgeCue(alphabet)

    @property
    def n(self) -> int:
        return len(self.f)

    def log_R(self, word: Word) -> float:
        """The relative probability of `word` as the next token, under uniform word order."""
        if f := self.f.get(word):
            return self._familiar(f, len(word)) - log(self.k + 1)
        log_p = checked("phonology", self.phonology.log_prob(word))
        mass = self.mass + exp(log_p)
        return log_p + self._novel(len(self.f) + 1, mass, len(word)) - log(self.k + 1)

    def log_R_after(self, previous: Word, word: Word) -> float:
        """The same, given the word before. `previous` is `()` at the start of an utterance."""
        log_R, order = self.log_R(word), self.word_order
        return log_R if order is None else order.adjust(previous, word, log_R)

    def terms(self, word: Word, previous: Word = ()) -> dict[str, float]:
        """The factors of `log_R_after`, by name. Their sum is its value."""
        if f := self.f.get(word):
            terms = {
                "relative frequency": log((f + 1) / (self.k + 1)),
                "priors": self._familiar(f, len(word)) - log(f + 1),
            }
        else:
            n, log_p = self.n + 1, self.phonology.log_prob(word)
            terms = {
                "type-token ratio": log(n / (self.k + 1)),
                "pronunciation": log_p,
                "lexicon term": self._distinct(n, self.mass + exp(log_p)),
                "priors": self._novel(n, 0.0, len(word)) - log(n),
            }
        if self.word_order is not None:
            terms["word order"] = self.log_R_after(previous, word) - self.log_R(word)
        return terms

    def cues(self, utterance: Word) -> list[float]:
        """What a word that starts at each symbol adds to the log score. For MBDP-1, nothing."""
        if (cue := self.boundary_cue) is None:
            return [0.0] * len(utterance)
        return [cue.score(utterance, i) if i else 0.0 for i in range(len(utterance))]

    def revise(self, words: Sequence[Word]) -> list[Word]:
        """The search's words after `split_phrases`, if that is on."""
        if not self._parts.split_phrases:
            return list(words)
        return [part for word in words for part in split_phrase(word, self.f, self._information)]

    def update(self, words: Sequence[Word]) -> None:
        """Commit to one segmented utterance."""
        novel: list[Word] = []
        for previous, word in zip([(), *words], words):
            if word in self.f:
                self.phonology.observe(word, False)
            self._count(word, 1, novel)
            if self.word_order is not None:
                self.word_order.observe(previous, word)
        self.k += self._parts.count_boundaries
        if self._parts.merge_pairs:
            for left, right in pairwise(words):
                self._merge(left, right, novel)
        if self.boundary_cue is not None:
            self.boundary_cue.observe(tuple(symbol for word in words for symbol in word))
        if novel and self._parts.lexicon_term:
            if self.n >= RESUM_GROWTH * self._summed_at:
                novel, self.mass, self._summed_at = list(self.f), 0.0, self.n
            self.mass += sum(exp(self.phonology.log_prob(w)) for w in novel if w in self.f)

    def _count(self, word: Word, change: int, novel: list[Word]) -> None:
        if word not in self.f:
            novel.append(word)
            self._information.observe(word, True)
            if self.phonology is not self._information:
                self.phonology.observe(word, True)
        self.f[word] = self.f.get(word, 0) + change
        self.k += change
        if not self.f[word]:
            del self.f[word]
            self._information.forget(word)

    def _merge(self, left: Word, right: Word, novel: list[Word]) -> None:
        """Count an adjacent pair. If the two belong together, recount their tokens as one word."""
        if left == right:
            return
        self._pairs[left, right] += 1
        f_left, f_right = self.f.get(left, 0), self.f.get(right, 0)
        together = min(self._pairs[left, right], f_left, f_right)
        if belong_together(together, f_left, f_right):
            del self._pairs[left, right]
            for word, change in (left, -together), (right, -together), (left + right, together):
                self._count(word, change, novel)

    def _familiar(self, f: int, length: int) -> float:
        """Equation (11) times k, for a word seen f times before. By default this is (22)."""
        prior = self._parts.log_frequency
        return log(f + 1) + prior(f + 1, length) - prior(f, length)

    def _novel(self, n: int, mass: float, length: int) -> float:
        """Equation (18) times k / Pr_σ, for the nth type. By default this is (21)."""
        if (prior := self._novel_priors.get((n, length))) is None:
            parts = self._parts
            prior = parts.log_frequency(1, length) + parts.log_size(n) - parts.log_size(n - 1)
            self._novel_priors[n, length] = prior = prior + log(n)
        return prior + self._distinct(n, mass)

    def _distinct(self, n: int, mass: float) -> float:
        """The denominator of (31). A sum taken under older counts can pass one, hence the cap."""
        return -log(1 - (n - 1) / n * min(mass, 1.0)) if self._parts.lexicon_term else 0.0
