"""From a name, file, folder or list of strings to a corpus."""

import os
import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from .._base.errors import InputError, check_name, notify
from . import datasets
from .chat import read_chat
from .corpus import Corpus
from .decode import decode, read_bytes, tidy
from .lines import parse_lines
from .options import OPTIONS, Options
from .table import read_column

Source = Corpus | str | os.PathLike[str] | Mapping[str, Any] | Iterable[str]
_SUFFIXES = {".csv": "csv", ".tsv": "tsv", ".cha": "chat"}
_FILE_NAME = re.compile(r"\.(cha|txt|csv|tsv)$", re.IGNORECASE)
_CHAT_START = re.compile(r"\s*(@(UTF8|Begin)\b|@[A-Z][\w ]*:\t|\*[A-Z0-9]+:\s)")


def load(source: Source = "br", **options: Any) -> Corpus:
    """Read a corpus. docs/corpora.md lists the forms and their options.

    `source` is a corpus name, a path, `-` for standard input, a list or Series of strings, or a
    mapping with a `path` and its options.
    """
    if isinstance(source, Mapping):
        options = {**source, **options}
        if "path" not in options:
            raise InputError("a corpus given as a mapping needs the key 'path'")
        source = options.pop("path")
    for key in options:
        check_name("reading option", key, OPTIONS)
    if isinstance(options.get("speakers"), list | tuple | set):
        options["speakers"] = ",".join(map(str, options["speakers"]))
    if options.get("tier") == "%pho":
        options["tier"] = "pho"
    options = {key: "\t" if value == "\\t" else value for key, value in options.items()}
    settings = Options(**{key: value for key, value in options.items() if value is not None})

    if isinstance(source, Corpus):
        settings.refuse(source.name, "a corpus that has been read already", *OPTIONS)
        return source
    if not isinstance(source, str | os.PathLike):
        return _read_strings(source, settings)
    name = os.fspath(source)
    if source in datasets.NAMES:
        return _read(read_bytes(datasets.locate(name), name), name, "", settings)
    if source == "-":
        return _read(sys.stdin.buffer.read(), "standard input", "", settings)
    path = Path(name).expanduser()
    if not name or not os.path.exists(path):
        near = get_close_matches(path.name, datasets.NAMES, n=1)
        hint = f"did you mean {near[0]!r}?" if near else f"names are {', '.join(datasets.NAMES)}"
        raise InputError(f"{name!r} is not a file or the name of a corpus; {hint}")
    if path.is_dir():
        return _read_transcripts(_transcripts_in(path), name, settings)
    return _read(read_bytes(path, name), name, path.suffix.lower(), settings)


def load_segmentation(source: str, encoding: str | None = None) -> Corpus:
    """Read a segmenter's output. That is UTF-8 if it can be, whatever encoding the gold has."""
    name = "standard input" if source == "-" else source
    if source in datasets.NAMES or os.path.isdir(source):
        return load(source)
    data = sys.stdin.buffer.read() if source == "-" else read_bytes(Path(source), name)
    is_utf8 = b"\0" not in data and data.decode(errors="replace").encode() == data
    return _read(data, name, "", Options(encoding=None if is_utf8 else encoding))


def load_default() -> tuple[Corpus, str]:
    """The paper's corpus, or else the stand-in with the reason for it."""
    try:
        return load("br"), ""
    except datasets.Unavailable as error:
        return load("sample"), f"Running on the stand-in corpus, because {error}."


def _read(data: bytes, name: str, suffix: str, options: Options) -> Corpus:
    text = decode(data, name, options.encoding)
    if not text.strip():
        raise InputError(f"{name}: it is empty; there are no utterances to read")
    form = options.format
    if form == "chat" or form == "auto" and (suffix == ".cha" or _CHAT_START.match(text)):
        return read_chat({name: text}, name, options)
    options.refuse(name, "text that is not CHAT", "speakers", "tier")
    container = _SUFFIXES.get(suffix) if form == "auto" else form
    if options.column or container in ("csv", "tsv"):
        cells = read_column(text, name, replace(options, format=container or "csv"))
        inner = "auto" if form in ("csv", "tsv") else form
        return parse_lines(cells, name, replace(options, format=inner))
    options.refuse(name, "text that is not a table", "delimiter")
    return parse_lines(list(enumerate(text.split("\n"), 1)), name, options)


def _transcripts_in(folder: Path) -> list[Path]:
    """In path order, leaving out hidden files and folders, where editors keep copies."""
    found = sorted(path.relative_to(folder).parts for path in folder.rglob("*.[cC][hH][aA]"))
    return [folder.joinpath(*parts) for parts in found if not any(p[0] == "." for p in parts)]


def _read_transcripts(paths: list[Path], name: str, options: Options) -> Corpus:
    if not paths or options.format not in ("auto", "chat"):
        raise InputError(f"{name}: it is a folder, and only folders of .cha transcripts are read")
    files = {
        str(path): decode(read_bytes(path, str(path)), str(path), options.encoding)
        for path in paths
    }
    return read_chat(files, name, options)


def _read_strings(items: Any, options: Options) -> Corpus:
    if not isinstance(items, Iterable) or isinstance(items, bytes) or hasattr(items, "columns"):
        raise InputError(
            f"cannot read a corpus from {type(items).__name__}; "
            "give a name, a path, a list of strings or one column of a table"
        )
    name, items = "text", list(items)
    if items and all(isinstance(item, tuple) for item in items):  # as a corpus gives them
        options.refuse(name, "tuples of symbols", *OPTIONS)
        return Corpus.from_words([item] for item in items).unsegmented()
    if items and all(_FILE_NAME.search(str(item)) and os.path.isfile(item) for item in items):
        if not all(str(item).lower().endswith(".cha") for item in items):
            raise InputError("a list of files can only be of .cha transcripts; join the others")
        return _read_transcripts([Path(item) for item in items], "transcripts", options)
    if items and options.format in ("auto", "chat") and _CHAT_START.match(str(items[0])):
        text = tidy("\n".join(str(item).rstrip("\r\n") for item in items), name)
        return read_chat({name: text}, name, options)
    options.refuse(name, "a list of strings", "encoding", "column", "delimiter", "speakers", "tier")
    if options.format in _SUFFIXES.values():
        raise InputError(f"the format {options.format} is for files, not for a list of strings")
    lines, missing = [], 0
    for number, item in enumerate(items, 1):
        if isinstance(item, str):
            line = tidy(item, name, number).strip()
            if "\n" in line:
                raise InputError(f"{name}, line {number}: an utterance holds a line break")
            lines.append((number, line))
        elif item is None or str(item) in ("nan", "<NA>"):
            missing += 1
        else:
            raise InputError(f"{name}, line {number}: expected a string, not {item!r}")
    if missing:
        notify(f"{name}: left out {missing:,} missing value(s)")
    return parse_lines(lines, name, options)
