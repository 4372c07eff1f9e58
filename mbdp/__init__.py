"""Brent's (1999) MBDP-1, its baselines and its scores. docs/library.md is the reference."""

from ._algorithms import ALGORITHMS, learner, segment
from ._corpus import Corpus, spell
from ._errors import InputError, Notice
from ._learner import Learner
from ._mbdp import MBDP
from ._reading import load
from ._scores import block_scores, evaluate
from ._version import __version__

__all__ = [
    "ALGORITHMS",
    "MBDP",
    "Corpus",
    "InputError",
    "Learner",
    "Notice",
    "__version__",
    "block_scores",
    "evaluate",
    "learner",
    "load",
    "segment",
    "spell",
]
