"""The inner loops, compiled by numba and cached on disk."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from numba import njit

F = TypeVar("F", bound=Callable)


def entry(function: F) -> F:
    """Compile on first use, for Python to call. The GIL is released, so threads use every core."""
    return njit(cache=True, nogil=True, error_model="numpy")(function)


def jit(function: F, **options: bool) -> F:
    """For compiled callers only. Leaving out Python's way in saves much of the compile time."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return njit(error_model="numpy", **wrappers, **options)(function)


def inline(function: F) -> F:
    """Like `jit`, for small functions in a hot loop."""
    return jit(function, forceinline=True)


def _drop_stale_cache() -> None:
    """numba notices edits to a function's own file, but not to the files that it draws on."""
    here = Path(__file__).parent
    mirrored = [
        here.parent / f"{name}.py" for name in ("model", "phonology", "heuristics", "search")
    ]
    newest = max(path.stat().st_mtime for path in [*here.glob("*.py"), *mirrored])
    for index in here.glob("__pycache__/*.nbi"):
        with suppress(OSError):
            if index.stat().st_mtime < newest:
                index.unlink()


_drop_stale_cache()
