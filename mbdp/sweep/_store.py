"""A sweep's folder. docs/sweeps.md describes the format."""

import json
import time
from pathlib import Path
from typing import Any

from .._base.errors import InputError, notify
from .._base.folder import Folder
from . import _table
from ._point import Point, changes
from ._table import FORMAT_VERSION, MEASURES, OCCASIONAL, Row, as_columns

GATHER_SECONDS = 10.0  # the table is rewritten at most this often while runs go on


class Store:
    """The folder, and the `records` of the runs in it that belong to these points."""

    def __init__(self, out: Path, points: list[Point]) -> None:
        self._out, self._points, self._table = out, points, out / "results.csv"
        if self._table.exists():
            _table.read_rows(self._table)
        self._folder = Folder(out)
        self._folder.remove_partial_files("", "runs/*/")
        self._due, self._blocked = 0.0, False
        self.records = {p.run: record for p in points if (record := self._finished(p))}

    def save(self, point: Point, notebook: str, result: Any, error: str) -> None:
        """Store a run. Its record is written last, and only a whole record counts as finished."""
        record: Row = {"format_version": FORMAT_VERSION, "status": "failed" if error else "done"}
        record |= _parameters(point) | {"options": point.options, "error": error}
        record |= {"resolved_options": point.resolved, **(result or {})}
        self._folder.write(f"runs/{point.run}/notebook.ipynb", notebook.encode())
        self._folder.write(f"runs/{point.run}/result.json", json.dumps(record, indent=1).encode())
        self.records[point.run] = record
        if time.monotonic() > self._due:
            self.gather()

    def gather(self, last: bool = False) -> None:
        """Bring results.csv up to date. The runs are safe without it, so failing is no error."""
        started = time.monotonic()
        try:
            with self._folder.lock:
                self._folder.write(self._table.name, self._merged())
        except (OSError, InputError) as error:
            if last or not self._blocked:
                cause = f"{self._table}: {error.strerror}" if isinstance(error, OSError) else error
                notify(
                    f"the table is not up to date ({cause}); every run is stored. If it is open "
                    "in a spreadsheet, close it, and run the same sweep again to fill it in"
                )
            self._blocked = True
        self._folder.report()
        self._due = time.monotonic() + max(GATHER_SECONDS, 20 * (time.monotonic() - started))

    def results(self) -> Any:
        """The rows of these points alone."""
        return _table.as_frame(_table.as_bytes(self._rows(), self._options()), str(self._table))

    def _options(self) -> list[str]:
        """The columns that only some grids have."""
        options = [name for point in self._points for name in as_columns(point.options)]
        options += [name for name in OCCASIONAL if any(getattr(p, name) for p in self._points)]
        return list(dict.fromkeys(options))

    def _rows(self) -> list[Row]:
        done = (point for point in self._points if point.run in self.records)
        return [self.records[p.run] | _parameters(p) | as_columns(p.options) for p in done]

    def _merged(self) -> bytes:
        """A row for every run in the folder, with whatever else the table already holds."""
        columns, old = _table.read_rows(self._table) if self._table.exists() else ([], [])
        runs = sorted(path.parent.name for path in self._out.glob("runs/*/result.json"))
        records = {run: r for run in runs if (r := self.records.get(run) or self._read(run))}
        stored = {run: record | as_columns(record["options"]) for run, record in records.items()}
        rows: dict[Any, Row] = {}
        for number, row in enumerate(old):
            key = row.get("run"), row.get("corpus", "").removeprefix("'")
            fresh = stored.get(str(key[0]), {}) | {"corpus": key[1]}
            rows[number if key in rows else key] = row | fresh
        ours = self._rows()
        listed = {row.get("run") for row in [*old, *ours]}
        rows |= {run: row for run, row in stored.items() if run not in listed}
        named = {(row["run"], row["corpus"]) for row in ours}
        named |= {(run, record.get("corpus")) for run, record in records.items()}
        relabelled = {key[0]: key for key in rows if isinstance(key, tuple) and key not in named}
        for row in ours:  # moved to the end, in the grid's order
            key = row["run"], row["corpus"]
            key = key if key in rows else relabelled.pop(row["run"], key)
            rows[key] = rows.pop(key, {}) | row | {"corpus": key[1]}
        options = self._options()
        options += [name for record in records.values() for name in as_columns(record["options"])]
        known = set(options)
        options = [*(name for name in columns if name in known), *options]
        return _table.as_bytes(rows.values(), options, columns)

    def _read(self, run: str) -> Row | None:
        path = self._out / "runs" / run / "result.json"
        try:
            record = json.loads(path.read_bytes())
            _table.check_version(path, record["format_version"])
            whole = record["status"] == "failed" or all(name in record for name in MEASURES)
            return record if whole and isinstance(record["options"], dict) else None
        except InputError:
            raise
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None

    def _finished(self, point: Point) -> Row | None:
        record = self._read(point.run)
        if not record or record["status"] != "done":
            return None
        theirs = changes(point.algorithm, record.get("resolved_options") or record["options"])
        return record if theirs == changes(point.algorithm, point.resolved) else None


def _parameters(point: Point) -> Row:
    named = {name: getattr(point, name) for name in ("run", "algorithm", "seed", "size", "shuffle")}
    named |= {name: value for name in OCCASIONAL if (value := getattr(point, name))}
    return named | {"corpus": point.text.name, "corpus_checksum": point.checksum}
