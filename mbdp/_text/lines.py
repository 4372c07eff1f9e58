"""Lines of text to words and symbols: plain, tagged, prepared and phonemizer forms."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from .._base.errors import InputError, notify
from .corpus import Corpus, Word
from .doubts import GIVE_SEPARATORS, doubt_plain, doubt_separated
from .options import Options
from .symbols import split_symbols

Lines = list[tuple[int, str]]  # with their line numbers
_WORD_TAGS = (";eword", "WORD_BOUNDARY")
_SYLLABLE_TAG = ";esyll"


def parse_lines(lines: Lines, name: str, options: Options) -> Corpus:
    lines = [(number, line) for number, line in lines if line and not line.isspace()]
    text = "\n".join(line for _, line in lines)
    form = options.format
    tag = next((tag for tag in _WORD_TAGS if tag in text), None)
    if form == "auto" and (tag or any(options.separators)):
        form = "phonemizer" if any(options.separators) else "tagged"
    if form in ("tagged", "phonemizer"):
        if form == "tagged":
            options = replace(
                options,
                word_separator=options.word_separator or tag or _WORD_TAGS[0],
                phone_separator=options.phone_separator or " ",
            )
        split = _separated(lines, text, name, options)
    else:
        separators = ("word_separator", "syllable_separator", "phone_separator")
        options.refuse(name, "text with no separators or tags", "unit", *separators)
        if form == "prepared" and tag:
            raise InputError(f"{name}: it has {tag} tags, so its format is tagged, not prepared")
        if form == "auto" and _SYLLABLE_TAG in text:
            raise InputError(
                f"{name}: it has {_SYLLABLE_TAG} tags but no ;eword; {GIVE_SEPARATORS}"
            )
        symbols = cache(split_symbols)

        def split(line: str) -> list[Word]:
            return [tuple(line.split())] if form == "prepared" else [*map(symbols, line.split())]

    numbers, utterances = [], []
    for number, line in lines:
        if words := split(line):
            numbers.append(number)
            utterances.append(words)
    if not utterances:
        raise InputError(f"{name}: it is empty; there are no utterances to read")
    corpus = replace(Corpus.from_words(utterances, name), line_numbers=np.array(numbers))
    if form == "auto":
        doubt_plain(lines, utterances, name)
    elif options.phone_separator and options.unit == "phone":
        doubt_separated(utterances, name, options.phone_separator)
    marked = form == "segmented" or bool((options.word_separator or "").strip())
    return corpus if marked or any(len(words) > 1 for words in utterances) else corpus.unsegmented()


def _separated(lines: Lines, text: str, name: str, options: Options) -> Callable[[str], list[Word]]:
    word, syllable, phone = options.separators
    if not any(options.separators):
        raise InputError(f"{name}: phonemizer's separators cannot be guessed; {GIVE_SEPARATORS}")
    if word is None and phone != " ":
        word = next((tag for tag in _WORD_TAGS if tag in text), " ")
    elif word is None:
        raise InputError(
            f"{name}: spaces separate its phones; {GIVE_SEPARATORS}, or the format prepared"
        )
    syllable = syllable or (_SYLLABLE_TAG if _SYLLABLE_TAG in text else None)
    if word.strip() and word.strip() not in text:
        raise InputError(f"{name}, line {lines[0][0] if lines else 1}: no line has {word!r} in it")
    bare = [number for number, line in lines if word.strip() not in line]
    if bare and sum(line.rstrip().endswith(word.strip()) for _, line in lines) > len(bare):
        notify(
            f"{name}, line {bare[0]}: most lines end with {word!r}, but {len(bare):,} "
            "have none, and each of those was read as one word"
        )
    if options.unit == "syllable" and not (syllable and _core(syllable) in text):
        raise InputError(f"{name}: it marks no syllables; give the option syllable_separator")
    # Longer separators are matched first, since one may contain another.
    marks = {_core(s): level for level, s in enumerate([word, syllable, phone]) if s}
    pattern = re.compile("(" + "|".join(map(re.escape, sorted(marks, key=len)[::-1])) + r"|\s)")
    space = marks.get(" ", 2)

    def split(line: str) -> list[Word]:
        words: list[list[list[str]]] = [[[]]]
        for piece in filter(None, pattern.split(line)):
            level = marks.get(piece, space if piece.isspace() else None)
            if level == 0:
                words.append([[]])
            elif level == 1:
                words[-1].append([])
            elif level is None:
                words[-1][-1] += [piece] if phone else split_symbols(piece)
        if options.unit == "syllable":
            joined = [tuple("".join(s) for s in word if s) for word in words]
        else:
            joined = [tuple(p for s in word for p in s) for word in words]
        return [word for word in joined if word]

    return split


def _core(separator: str) -> str:
    return separator.strip() or separator
