"""A sweep's folder. docs/sweeps.md describes the format."""

import csv
import json
from pathlib import Path
from typing import Any

from .._base.errors import InputError
from .._base.files import write_atomically, write_csv
from .._text.decode import decode, read_bytes
from ..evaluation import SCORES
from ._grid import Point

FORMAT_VERSION = 1
MEASURES = ("utterances", "words", "types", *SCORES, "seconds")
_TEXT = ("run", "status", "corpus", "algorithm", "corpus_checksum", "mbdp_version", "error")


def save(out: Path, point: Point, notebook: str, result: Any, error: str) -> dict[str, Any]:
    """Store a run. Its record is written last, and only a whole record counts as finished."""
    folder = out / "runs" / point.run
    record = {"format_version": FORMAT_VERSION, "status": "failed" if error else "done"}
    record |= _parameters(point) | {"options": point.options, "error": error, **(result or {})}
    write_atomically(folder / "notebook.ipynb", notebook)
    write_atomically(folder / "result.json", json.dumps(record, indent=1))
    return record


def finished(out: Path, point: Point) -> dict[str, Any] | None:
    path = out / "runs" / point.run / "result.json"
    try:
        record = json.loads(path.read_bytes())
        _check_version(path, record["format_version"])
        whole = record["status"] == "done" and all(name in record for name in MEASURES)
    except InputError:
        raise
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None
    return record if whole else None


def check_folder(out: Path) -> None:
    """Refuse to replace a results.csv that this version did not or could not write."""
    if (out / "results.csv").exists():
        _check_table(out / "results.csv")
    out.mkdir(parents=True, exist_ok=True)


def gather(out: Path, points: list[Point], records: dict[str, dict[str, Any]]) -> None:
    """Write results.csv: one row for each point of this grid that has run."""
    options = dict.fromkeys(name for point in points for name in point.options)
    columns = ["run", "status", "corpus", "algorithm", *options, "seed", "size", "shuffle"]
    columns += [*MEASURES, "corpus_checksum", "mbdp_version", "format_version", "error"]
    rows = [
        records[point.run] | _parameters(point) | point.options
        for point in points
        if point.run in records
    ]
    write_csv(out / "results.csv", [columns, *([row.get(c) for c in columns] for row in rows)])


def read_results(out: str | Path) -> Any:
    """A sweep's results.csv as a DataFrame, with undefined scores as NaN."""
    import pandas as pd

    path = Path(out, "results.csv")
    _check_table(path)
    types = dict.fromkeys(_TEXT, str) | dict.fromkeys(["seed", "size", "shuffle"], "Int64")
    table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=[""])
    return table.assign(**{name: table[name].str.removeprefix("'") for name in _TEXT})


def _parameters(point: Point) -> dict[str, Any]:
    named = {name: getattr(point, name) for name in ("run", "algorithm", "seed", "size", "shuffle")}
    return named | {"corpus": point.text.name, "corpus_checksum": point.checksum}


def _check_table(path: Path) -> None:
    reader = csv.DictReader(decode(read_bytes(path, str(path)), str(path)).splitlines(True))
    if not {*_TEXT, "format_version"} <= set(reader.fieldnames or ()):
        raise InputError(f"{path} is not a sweep's table; move it, or choose another folder")
    for row in reader:
        if str(row["format_version"]).isdecimal():
            _check_version(path, int(row["format_version"]))


def _check_version(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}; upgrade mbdp to open it")
