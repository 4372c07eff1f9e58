"""The one table of algorithm names, and how to run an entry of it."""

from collections.abc import Iterable
from typing import Any

from . import baselines
from ._corpus import Corpus
from ._errors import InputError, check_integer, check_name
from ._learner import Learner
from ._mbdp import MBDP, MBDP2, IncrementalSearch
from ._reading import Source, load
from ._reading.options import OPTIONS

ALGORITHMS: dict[str, type[Learner]] = {
    "mbdp1": MBDP,
    "incremental": IncrementalSearch,
    "mi": baselines.MutualInformation,
    "tp": baselines.TransitionalProbability,
    "elman": baselines.Elman,
    "olivier": baselines.Olivier,
    "lzw": baselines.LZW,
    "random": baselines.Random,
    "harris": baselines.Harris,
    "christiansen": baselines.Christiansen,
    "mbdp2": MBDP2,
}
Algorithm = str | type[Learner]


def check_options(algorithm: Algorithm, options: Iterable[str]) -> type[Learner]:
    """The algorithm's class, if it takes options by these names."""
    if isinstance(algorithm, type) and issubclass(algorithm, Learner):
        return algorithm  # its own constructor knows what it takes
    check_name("algorithm", algorithm, ALGORITHMS)
    for name in options:
        if name in OPTIONS:
            raise InputError(f"{name} is a reading option: give it to load(), or as a --flag")
        check_name(f"{algorithm} option", name, ALGORITHMS[algorithm].defaults())
    return ALGORITHMS[algorithm]


def learner(
    algorithm: Algorithm, alphabet: Iterable[str], /, *, seed: int | None = None, **options: Any
) -> Learner:
    """A fresh learner, by name or from your own class. A deterministic one ignores `seed`."""
    kind = check_options(algorithm, options)
    if seed is not None:
        check_integer("seed", seed, 0, 2**32 - 1)
        if "seed" in kind.defaults():
            options["seed"] = seed
    return kind(alphabet, **options)


def segment(
    corpus: Source,
    algorithm: Algorithm = "mbdp1",
    *,
    alphabet: Iterable[str] | None = None,
    seed: int | None = None,
    **options: Any,
) -> Corpus:
    """Segment a corpus in one pass with a fresh learner, by default over the corpus's alphabet."""
    check_options(algorithm, options)
    corpus = load(corpus)
    alphabet = corpus.alphabet if alphabet is None else alphabet
    return learner(algorithm, alphabet, seed=seed, **options).learn(corpus)


def parse_value(text: str) -> Any:
    """Read an option's value, the same way on the command line and in a grid."""
    words = {"true": True, "false": False, "none": None, "null": None, "~": None}
    words |= {"yes": True, "on": True, "no": False, "off": False}
    if text.lower() in words:
        return words[text.lower()]
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            pass
    return text
