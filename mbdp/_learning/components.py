"""The choice of component models, and the checks on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .. import priors
from .._base.errors import InputError, check_flag, check_integer, check_name, check_number
from ..heuristics import BoundaryCue
from ..order import WordOrder
from ..phonology import PHONOLOGIES, Phonology

CHOICES = {
    "phonology": [*PHONOLOGIES, "information"],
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
    boundary_cue: bool | Callable[[Sequence[str]], BoundaryCue] = False
    split_phrases: bool = False
    merge_pairs: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            value = getattr(self, name)
            if hasattr(value, "observe") and not isinstance(value, type):
                raise InputError(f"{name} takes the class itself, so that each run starts afresh")
            if not callable(value):
                check_name(name, value, choices)
        if self.length_mode is not None:
            check_integer("length_mode", self.length_mode, 1, 100)
            if self.phonology not in PHONOLOGIES:
                raise InputError(f"length_mode needs one of the phonologies {list(PHONOLOGIES)}")
        check_number("frequency_exponent", self.frequency_exponent, 1, 1e6)
        check_number("size_exponent", self.size_exponent, 1, 1e6)
        check_number("bigram_strength", self.bigram_strength, 0, 1e12)
        for name in "lexicon_term", "count_boundaries", "split_phrases", "merge_pairs":
            check_flag(name, getattr(self, name))
        if not callable(self.boundary_cue):
            check_flag("boundary_cue", self.boundary_cue)

    @property
    def built_in(self) -> bool:
        return not any(map(callable, vars(self).values()))

    def log_frequency(self, f: int, length: int) -> float:
        """log Pr_f(f), for a word of this length."""
        prior = self.frequency_prior
        if prior == "power":
            return priors.power_law(f, self.frequency_exponent)
        if callable(prior):
            return checked("frequency_prior", prior(f, length))
        if prior == "length":
            return priors.by_length(f, length, self.frequency_exponent)
        return priors.rissanen(f)

    def log_size(self, n: int) -> float:
        """log Pr(n). The empty corpus has probability one, as in equation (3)."""
        prior = self.size_prior
        if n == 0:
            return 0.0
        if callable(prior):
            return checked("size_prior", prior(n))
        return priors.power_law(n, self.size_exponent) if prior == "power" else priors.rissanen(n)


def checked(name: str, value: float) -> float:
    if not value <= 0:
        raise InputError(f"{name} gave {value!r}, which is not the logarithm of a probability")
    return value
