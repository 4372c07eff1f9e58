"""The inner loops, compiled by numba and cached on disk."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from numba import njit

F = TypeVar("F", bound=Callable)


def jit(function: F) -> F:
    """Compile on first use. The GIL is released, so threads can use every core."""
    return njit(cache=True, nogil=True, error_model="numpy")(function)


def inline(function: F) -> F:
    """Compile into the caller: for small functions in a hot loop."""
    return njit(cache=True, nogil=True, error_model="numpy", forceinline=True)(function)


def _drop_stale_cache() -> None:
    """numba notices edits to a function's own file, but not to the files that it calls into."""
    here = Path(__file__).parent
    newest = max(path.stat().st_mtime for path in here.glob("*.py"))
    for index in here.glob("__pycache__/*.nbi"):
        with suppress(OSError):
            if index.stat().st_mtime < newest:
                index.unlink()


_drop_stale_cache()
