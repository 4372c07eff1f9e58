"""This machine: where the shipped files are, how many cores there are, and safe writing."""

import csv
import io
import math
import os
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
INSTALLED = (_PACKAGE / "_shipped").is_dir()
SHIPPED = _PACKAGE / "_shipped" if INSTALLED else _PACKAGE.parent
_FORMULA = ("=", "+", "-", "@", "\t", "\r", "'")


def write_atomically(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Leave either the whole new file or the old one, however the process ends."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.partial")
    try:
        with partial.open("w", encoding=encoding, newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        if isinstance(value, float) and math.isnan(value):
            return ""
        return "'" + value if isinstance(value, str) and value.startswith(_FORMULA) else value

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(cell, row) for row in rows)
    # Excel reads UTF-8 only after a byte-order mark.
    write_atomically(path, text.getvalue(), "utf-8" if text.getvalue().isascii() else "utf-8-sig")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
