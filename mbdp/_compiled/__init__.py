"""The inner loops, compiled by numba and cached on disk."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from numba import njit

F = TypeVar("F", bound=Callable)

_HERE = Path(__file__).parent
_MIRRORED = [_HERE.parent / f"{name}.py" for name in ("model", "phonology", "heuristics", "search")]
_SOURCES = [*sorted(_HERE.glob("*.py")), *_MIRRORED]
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:12]


def entry(function: F) -> F:
    """Compile on first use, for Python to call. The GIL is released, so threads use every core.

    numba notices edits to a function's own file, but not to the files that it draws on. So the
    cached code is named after all of them, wherever numba keeps it.
    """
    stem = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
    function.__qualname__ += f"_{_DIGEST}"
    try:
        compiled = njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # there is no folder that can be written
        return njit(nogil=True, error_model="numpy")(function)
    with suppress(OSError, AttributeError):  # there are no stats under NUMBA_DISABLE_JIT
        for path in Path(compiled.stats.cache_path).glob(f"{stem}[-_]*.nb[ic]"):
            if _DIGEST not in path.name:
                path.unlink()
    return compiled


def jit(function: F, **options: bool) -> F:
    """For compiled callers only. Leaving out Python's way in saves much of the compile time."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return njit(error_model="numpy", **wrappers, **options)(function)


def lean(function: F) -> F:
    """Like `jit`, for a function that makes no array, and so need not count references."""
    return jit(function, _nrt=False)


def inline(function: F) -> F:
    """Like `lean`, for small functions in a hot loop."""
    return jit(function, _nrt=False, forceinline=True)
