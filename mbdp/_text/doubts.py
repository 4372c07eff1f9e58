"""Notices for text that could be read, but looks as if another reading was meant."""

from collections import Counter

from .._base.errors import notify
from .corpus import Word
from .symbols import split_symbols

GIVE_SEPARATORS = (
    "give the options word_separator and phone_separator (--word-separator, --phone-separator)"
)
_ENOUGH = 2000  # utterances to judge by


def doubt_plain(lines: list[tuple[int, str]], utterances: list[list[Word]], name: str) -> None:
    head = utterances[:_ENOUGH]
    words = [word for words in head for word in words]
    symbols, types = Counter(symbol for word in words for symbol in word), set(words)
    tabs = {line.count("\t") for _, line in lines[:_ENOUGH]}
    marks = [mark for mark in "|-_" if symbols[mark] > symbols.total() / 5]
    if sum(any("|" in word for word in words) for words in head) > len(head) / 2:
        marks.append("|")
    spaced = [number for (number, _), words in zip(lines, utterances) if len(words) > 1]
    # Phones are few and short, and a line has many; words keep coming, and are longer.
    mean = symbols.total() / len(words)
    short = mean < 1.25 or (mean < 2.5 and max(map(len, types)) <= 3)
    few = len(words) >= max(100, 3 * len(head)) and len(types) < min(150, len(words) / 3)

    if marks:
        notify(f"{name}: {marks[0]!r} was read as a symbol; if it separates, {GIVE_SEPARATORS}")
    elif len(head) > 2 and len(tabs) == 1 and tabs != {0}:
        notify(f"{name}: tabs were read as spaces; if it is a table, give the option --column")
    elif short and few:
        notify(
            f"{name}: spaces were read as word boundaries, but they seem to separate phones; "
            "if so, use --format prepared, and if not, --format plain"
        )
    elif 0 < len(spaced) < len(utterances) / 100:
        notify(
            f"{name}, line {spaced[0]}: only {len(spaced):,} line(s) have a space, so the rest "
            "were read as single words; remove the spaces, or confirm with --format segmented"
        )


def doubt_separated(utterances: list[list[Word]], name: str, phone_separator: str) -> None:
    """With a wrong phone separator, the learner would be handed whole words as its symbols."""
    words = [word for words in utterances[:_ENOUGH] for word in words]
    if all(len(word) == 1 for word in words) and any(len(split_symbols(w[0])) > 1 for w in words):
        notify(
            f"{name}: no word has {phone_separator!r} between its phones, so each word was read "
            f"as one symbol; if that is wrong, {GIVE_SEPARATORS}"
        )
