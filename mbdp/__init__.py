"""Brent's (1999) MBDP-1, its baselines and its scores. docs/library.md is the reference."""

from ._base.errors import InputError, Notice
from ._base.version import __version__
from ._learning.interface import Learner
from ._text.corpus import Corpus, spell
from ._text.english import pronounce
from ._text.sources import load
from .algorithms import ALGORITHMS, MBDP, learner, segment
from .evaluation import block_scores, evaluate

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
    "pronounce",
    "segment",
    "spell",
]
