"""Spelling to phonemes, through phonemizer and the espeak-ng that espeakng-loader brings."""

import re
import threading
from collections import Counter, defaultdict
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
import regex

from .._base.errors import InputError, notify
from .corpus import Corpus, Word, from_types
from .options import Options

_LOCK = threading.Lock()  # espeak keeps its state in globals
_FLAG = re.compile(r"\([\w-]+\)")
_EDGES = regex.compile(r"^(?:(?![&%'])\p{P})+|(?:(?![&%'])\p{P})+$")


def phonemize(words: list[str], language: str) -> list[tuple[Word, bool]]:
    """Each word's phones, said by itself, and whether espeak took it for foreign or spelt it."""
    from phonemizer.separator import Separator

    # espeak spells out capitals, and says `a` alone as the letter.
    english = language.lower().startswith("en")
    said = [word.capitalize() if word.isupper() else word for word in words]
    with _LOCK:
        lines = _backend(language).phonemize(said, Separator(phone=" ", word="|"), strip=True)
    result = []
    for word, line in zip(said, lines, strict=True):
        phones = tuple(_FLAG.sub(" ", line).replace("|", " ").replace("?", "").split())
        spelt = word.isalpha() and ("|" in line or len(phones) > 4 * len(word) + 3)
        odd = spelt or "?" in line or bool(_FLAG.search(line))
        result.append((("ə",), False) if english and word in ("a", "A") else (phones, odd))
    return result


def bare(token: str) -> str:
    """A word without the punctuation around it."""
    return _EDGES.sub("", token.replace("’", "'"))


def in_phonemes(corpus: Corpus, options: Options) -> Corpus:
    """The same words, each type converted once, so that no two can run together."""
    name, language, utterances = corpus.name, str(options.language), corpus.words()
    counts = Counter(chain.from_iterable(utterances))
    spellings = {word: spelling for word in counts if (spelling := bare("".join(word)))}
    sounds = dict(zip(spellings, phonemize(list(spellings.values()), language)))
    silent = [word for word, (phones, _) in sounds.items() if not phones]
    foreign = [word for word, (phones, odd) in sounds.items() if phones and odd]
    for words, fate in [
        (silent, "could not read, which were left out"),
        (foreign, f"read in another language than {language}, or spelt out"),
    ]:
        if words:
            words.sort(key=lambda word: -counts[word])
            tokens, some = sum(map(counts.__getitem__, words)), [spellings[w] for w in words[:5]]
            notify(f"{name}: {tokens:,} word(s) that espeak {fate}, such as {', '.join(some)}")

    index = {word: i for i, word in enumerate(word for word in sounds if sounds[word][0])}
    rows = [[index[word] for word in words if word in index] for words in utterances]
    sizes = np.array(list(map(len, rows)))
    if not index:
        raise InputError(f"{name}: espeak could read none of its words as {language}")
    if not sizes.all():
        notify(f"{name}: left out {np.count_nonzero(sizes == 0):,} line(s) with no word to read")
    kept = np.fromiter(chain.from_iterable(rows), np.int64)
    result = from_types([sounds[word][0] for word in index], kept, sizes[sizes > 0], name)
    homophones: defaultdict[Word, dict[str, str]] = defaultdict(dict)
    for word in sorted(index, key=lambda word: -counts[word]):
        homophones[sounds[word][0]].setdefault(spellings[word].casefold(), spellings[word])
    options.facts["phonemes"] = f"{language}, by {version()}"
    return replace(
        result,
        line_numbers=np.asarray(corpus.line_numbers)[sizes > 0],
        spellings={word: "/".join(each.values()) for word, each in homophones.items()},
    )


@cache
def version() -> str:
    import phonemizer

    with _LOCK:
        espeak = ".".join(map(str, _espeak().version()))
    return f"phonemizer {phonemizer.__version__}, espeak-ng {espeak}"


@cache
def _espeak() -> Any:
    import espeakng_loader
    from phonemizer.backend import EspeakBackend
    from phonemizer.backend.espeak.wrapper import EspeakWrapper

    EspeakWrapper.set_library(espeakng_loader.get_library_path())
    EspeakWrapper.set_data_path(espeakng_loader.get_data_path())
    return EspeakBackend


@cache
def _backend(language: str) -> Any:
    known, wanted = _espeak().supported_languages(), language.lower().replace("_", "-")
    codes = {code.lower(): code for code in known}
    if wanted in codes:
        return _espeak()(codes[wanted], language_switch="keep-flags")
    names = {code: name.lower() for code, name in sorted(known.items(), key=lambda k: len(k[0]))}
    near = [
        code
        for code, name in names.items()
        if wanted == code.split("-")[0] or wanted in name.split()
    ]
    near += [code for code, name in names.items() if len(wanted) > 2 and name.startswith(wanted)]
    close = get_close_matches(
        wanted, [*codes, *(name.split()[0] for name in names.values())], 3, 0.5
    )
    near += [code for one in close for code in names if one in (code, names[code].split()[0])]
    choices = ", ".join(f"{code} for {known[code]}" for code in list(dict.fromkeys(near))[:5])
    hint = f"did you mean {choices}?" if near else f"choices: {', '.join(known)}"
    raise InputError(f"unknown language {language!r}; {hint}")
