"""Tables made from CHILDES, by childes-db and IPA-CHILDES, read as their transcripts are."""

from .._base.errors import InputError, notify
from .lines import Lines
from .options import Options
from .speech import Speech
from .table import Table

_SPEAKERS = ("speaker_code", "speaker_role", "is_child")
_OTHERS = ("transcript_id", "utterance_order", "utterance_id", "token_order")
COLUMNS = _SPEAKERS + _OTHERS
_MARKS = dict.fromkeys(["gloss", "processed_gloss", "stem"], "main")
_MARKS |= dict.fromkeys(["actual_phonology", "model_phonology"], "pho")
_FLAGS = dict.fromkeys(["true", "t", "1", "1.0", "yes"], True)
_FLAGS |= dict.fromkeys(["false", "f", "0", "0.0", "no", ""], False)
_Row = tuple[int, str, dict[str, str]]  # its line, its text and its other columns


def is_childes(table: Table) -> bool:
    return any(column in table.extra for column in (*_SPEAKERS, "token_order"))


def is_cleaned(table: Table) -> bool:
    """Whether its column is a tier of CHAT, in which spaces always separate words."""
    return is_childes(table) and table.column.lower() in _MARKS


def childes_lines(table: Table, name: str, options: Options) -> Lines:
    speech = Speech(name, options, _MARKS.get(table.column.lower()))
    for number, text, row in _utterances(table, name):
        if (is_child := _FLAGS.get(row.get("is_child", "").lower())) is None:
            raise InputError(
                f"{name}, line {number}: is_child is {row['is_child']!r}, not true or false"
            )
        role = row.get("speaker_role", "" if "speaker_code" in row or is_child else "Adult")
        code = row.get("speaker_code") or role or ("CHI" if is_child else "unnamed")
        if speech.wants(code, role, is_child):
            speech.add(number, text)
    return speech.lines()


def _utterances(table: Table, name: str) -> list[_Row]:
    """In the order spoken. A table of tokens has a row for each word. R writes nothing as NA."""

    def value(cell: str) -> str:
        return "" if cell.strip() == "NA" else cell.strip()

    rows = [
        (number, value(cell), dict(zip(table.extra, map(value, extra))))
        for (number, cell), *extra in zip(table.cells, *table.extra.values())
    ]
    for group, order in ("transcript_id", "utterance_order"), ("utterance_id", "token_order"):
        if group in table.extra and all(row.get(order, "").isdecimal() for *_, row in rows):
            first = {key: i for i, key in enumerate(dict.fromkeys(r[2][group] for r in rows))}
            ordered = sorted(rows, key=lambda r: (first[r[2][group]], int(r[2][order])))
            if ordered != rows:
                notify(f"{name}: its rows were put in the order spoken, by {group} and {order}")
            rows = ordered
    one_word_a_row = all(len(text.split()) < 2 for _, text, _ in rows)
    if "token_order" in table.extra or ("utterance_id" in table.extra and one_word_a_row):
        return _joined(rows)
    return rows


def _joined(tokens: list[_Row]) -> list[_Row]:
    """An utterance ends where its id or speaker changes, or else where its count restarts."""
    utterances: list[list[_Row]] = []
    for token in tokens:
        if not utterances or not _continues(utterances[-1][-1][2], token[2]):
            utterances.append([])
        utterances[-1].append(token)
    return [(u[0][0], " ".join(word for _, word, _ in u), u[0][2]) for u in utterances]


def _continues(before: dict[str, str], row: dict[str, str]) -> bool:
    if any(before[key].lower() != row[key].lower() for key in row if key != "token_order"):
        return False
    return bool(row.get("utterance_id")) or _place(row) > _place(before)


def _place(row: dict[str, str]) -> int:
    return int(order) if (order := row.get("token_order", "")).isdecimal() else 0
