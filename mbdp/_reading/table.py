"""One column of a CSV or TSV file."""

import csv
import io
import re

from .._errors import InputError, notify
from .lines import Lines
from .options import Options

_DELIMITERS = ",;\t|"


def read_column(text: str, name: str, options: Options) -> Lines:
    delimiters = _DELIMITERS[::-1] if options.format == "tsv" else _DELIMITERS
    skipped = 0
    if declared := re.match(r"sep=(.)\n", text):  # Excel's own declaration
        delimiters, text, skipped = declared[1], text[declared.end() :], 1
    if options.delimiter:
        delimiters = options.delimiter.replace("\\t", "\t")
        if len(delimiters) != 1:
            raise InputError(f"delimiter must be one character, not {options.delimiter!r}")

    # The header is the first line that names the column, so a title may stand above it.
    lines = text.split("\n")
    wanted = (options.column or "").strip()
    headers = [
        (start, delimiter, [cell.strip() for cell in _cells(line, delimiter)])
        for start, line in [(i, line) for i, line in enumerate(lines) if line.strip()][:10]
        for delimiter in delimiters
    ]
    names = [cell for _, _, cells in headers for cell in cells]
    if wanted not in names:
        wanted = next((cell for cell in names if cell.casefold() == wanted.casefold()), wanted)
    naming = [header for header in headers if wanted and wanted in header[2]]
    if not headers:
        return []
    if not naming:
        columns = max(headers[: len(delimiters)], key=lambda header: len(header[2]))[2]
        problem = f"it has no column {wanted!r}" if wanted else "it is a table"
        raise InputError(
            f"{name}: {problem}; choose one with the option column (--column): "
            + ", ".join(map(repr, columns))
        )
    start, delimiter, columns = min(naming, key=lambda header: (header[0], -len(header[2])))
    if columns.count(wanted) > 1:
        raise InputError(f"{name}, line {start + skipped + 1}: two columns are named {wanted!r}")

    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    body = io.StringIO("\n".join(lines[start + 1 :]))
    reader = csv.reader(body, delimiter=delimiter, strict=True, skipinitialspace=True)
    index, first = columns.index(wanted), start + skipped + 2
    cells, empty, number = [], 0, first
    try:
        for row in reader:
            if any(map(str.strip, row)):
                if len(row) <= index or any(map(str.strip, row[len(columns) :])):
                    raise csv.Error(f"the row has {len(row)} cells, and the header {len(columns)}")
                if "\n" in row[index].strip():
                    raise csv.Error("the utterance runs over several lines; is a quote left open?")
                cells.append((number, row[index]))
                empty += not row[index].strip()
            number = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {number}: {error}") from None
    if empty:
        notify(f"{name}: left out {empty:,} row(s) with nothing in the column {wanted!r}")
    return cells


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True))
