"""The probability model in plain Python: a learner's state, and R computed from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import exp, log
from typing import Any

from . import priors
from ._corpus import Word
from ._errors import InputError, check_flag, check_integer, check_name, check_number
from .order import Bigrams, WordOrder
from .phonology import PHONOLOGIES, NGrams, Phonology

__all__ = ["Model"]

RESUM_GROWTH = 1.01  # the sum in (21) is taken afresh when the lexicon has grown this much
CHOICES = {
    "phonology": list(PHONOLOGIES),
    "frequency_prior": ["power", "rissanen", "length"],
    "size_prior": ["power", "rissanen"],
    "word_order": ["uniform", "bigram"],
}


@dataclass(frozen=True)
class Components:
    """The choice of component models. The defaults are MBDP-1; docs/library.md describes each."""

    phonology: str | Callable[[Sequence[str]], Phonology] = "types"
    length_mode: int | None = None
    frequency_prior: str | Callable[[int, int], float] = "power"
    frequency_exponent: float = 2.0
    size_prior: str | Callable[[int], float] = "power"
    size_exponent: float = 2.0
    word_order: str | Callable[[], WordOrder] = "uniform"
    bigram_strength: float = 100.0
    lexicon_term: bool = True
    count_boundaries: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if hasattr(value, "observe") and not isinstance(value, type):
                raise InputError(f"{name} takes the class itself, so that each run starts afresh")
            if not callable(value):
                check_name(name, value, choices)
        if self.length_mode is not None:
            check_integer("length_mode", self.length_mode, 1, 100)
            if callable(self.phonology):
                raise InputError("length_mode applies to the built-in phonologies only")
        check_number("frequency_exponent", self.frequency_exponent, 1, 1e6)
        check_number("size_exponent", self.size_exponent, 1, 1e6)
        check_number("bigram_strength", self.bigram_strength, 0, 1e12)
        check_flag("lexicon_term", self.lexicon_term)
        check_flag("count_boundaries", self.count_boundaries)

    @property
    def built_in(self) -> bool:
        return not any(callable(getattr(self, name)) for name in CHOICES)

    def log_frequency(self, f: int, length: int) -> float:
        """log Pr_f(f), for a word of this length."""
        prior = self.frequency_prior
        if prior == "power":
            return priors.power_law(f, self.frequency_exponent)
        if callable(prior):
            return _checked("frequency_prior", prior(f, length))
        if prior == "length":
            return priors.by_length(f, length, self.frequency_exponent)
        return priors.rissanen(f)

    def log_size(self, n: int) -> float:
        """log Pr(n). The empty corpus has probability one, as in equation (3)."""
        prior = self.size_prior
        if n == 0:
            return 0.0
        if callable(prior):
            return _checked("size_prior", prior(n))
        return priors.power_law(n, self.size_exponent) if prior == "power" else priors.rissanen(n)


def _checked(name: str, value: float) -> float:
    if not value <= 0:
        raise InputError(f"{name} gave {value!r}, which is not the logarithm of a probability")
    return value


class Model:
    """What has been learned so far: frequencies `f`, `n` types, `k` tokens, and the components.

    `mass` is the sum of Pr_σ over the lexicon. Every logarithm is natural.
    """

    def __init__(self, alphabet: Sequence[str], **components: Any) -> None:
        self._parts = parts = Components(**components)
        self.f: dict[Word, int] = {}
        self.k = 0
        self.mass = 0.0
        self._summed_at = 0
        self._novel_priors: dict[tuple[int, int], float] = {}
        self.phonology: Phonology
        if callable(parts.phonology):
            self.phonology = parts.phonology(alphabet)
        else:
            self.phonology = NGrams(alphabet, *PHONOLOGIES[parts.phonology], parts.length_mode)
        self.word_order: WordOrder | None = None
        if callable(parts.word_order):
            self.word_order = parts.word_order()
        elif parts.word_order == "bigram":
            self.word_order = Bigrams(parts.bigram_strength)

    @property
    def n(self) -> int:
        return len(self.f)

    def log_R(self, word: Word) -> float:
        """The relative probability of `word` as the next token, under uniform word order."""
        if f := self.f.get(word):
            return self._familiar(f, len(word)) - log(self.k + 1)
        log_p = _checked("phonology", self.phonology.log_prob(word))
        mass = self.mass + exp(log_p)
        return log_p + self._novel(len(self.f) + 1, mass, len(word)) - log(self.k + 1)

    def log_R_after(self, previous: Word, word: Word) -> float:
        """The same, given the word before. `previous` is `()` at the start of an utterance."""
        log_R = self.log_R(word)
        return self.word_order.adjust(previous, word, log_R) if self.word_order else log_R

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
        if self.word_order:
            terms["word order"] = self.log_R_after(previous, word) - self.log_R(word)
        return terms

    def update(self, words: Sequence[Word]) -> None:
        """Commit to one segmented utterance."""
        novel = []
        for previous, word in zip([(), *words], words):
            f = self.f.get(word, 0)
            self.f[word] = f + 1
            self.phonology.observe(word, f == 0)
            if self.word_order:
                self.word_order.observe(previous, word)
            if f == 0:
                novel.append(word)
        self.k += len(words) + self._parts.count_boundaries
        if novel and self.n >= RESUM_GROWTH * self._summed_at:
            novel, self.mass, self._summed_at = list(self.f), 0.0, self.n
        self.mass += sum(exp(self.phonology.log_prob(word)) for word in novel)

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
