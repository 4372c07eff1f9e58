"""CHILDES transcripts, through pylangacq. It is only ever given text, never a path or a URL."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any

import regex

from .._base.errors import InputError, notify
from .corpus import Corpus
from .lines import Lines, parse_lines
from .options import Options

_CHILD_ROLES = {"Target_Child", "Child", "Sibling", "Brother", "Sister", "Playmate", "Boy", "Girl"}
_UNHEARD = {"xxx", "yyy", "www", "xx", "yy", "*"}
_PHO_MARKS = regex.compile(r"\([\d:.]+\)|^[?!,]$|[‹›^+.]")
_MAIN_MARKS = regex.compile(r"↫[^↫]*↫|\$.*|(?!['’])[\p{P}\p{Sm}\p{So}\p{Sc}^]")
_TIER = re.compile(r"([*%@][^:\s]+(?: [^:]+)?):\s*(.*)")


def read_chat(files: dict[str, str], name: str, options: Options) -> Corpus:
    """Read transcripts, given as name and text, in order."""
    options.refuse(name, "CHAT", "column", "delimiter")
    wanted = set((options.speakers or "").replace(",", " ").split())
    heard: Counter[str] = Counter()
    lines: Lines = []
    left_out = partial = 0
    for file, text in files.items():
        for number, speaker, is_child, utterance in (
            found for part in _transcripts(text) for found in _utterances(part, file)
        ):
            heard[speaker] += 1
            if not (speaker in wanted or wanted == {"all"} if wanted else not is_child):
                continue
            tier = utterance.tiers.get("%pho", "") if options.tier == "pho" else ""
            tokens = tier.split() if options.tier == "pho" else [t.word for t in utterance.tokens]
            words = [word for token in tokens if (word := _word(token, options))]
            if words:
                lines.append((number, " ".join(words)))
                partial += not _UNHEARD.isdisjoint(utterance.tiers[speaker].split())
            else:
                left_out += 1
    present = f"its speakers are {', '.join(sorted(heard)) or 'none'}"
    if unknown := sorted(wanted - {"all"} - set(heard)):
        raise InputError(f"{name}: no speaker is called {unknown[0]!r}; {present}")
    lacking = "no %pho tier" if options.tier == "pho" else "no transcribed words"
    if not lines:
        cause = f"the chosen utterances have {lacking}" if left_out else "it has no adult speech"
        raise InputError(f"{name}: {cause}; {present} (see the options speakers and tier)")
    if left_out:
        notify(f"{name}: left out {left_out:,} utterance(s) with {lacking}")
    if partial:
        notify(f"{name}: kept {partial:,} utterance(s) without their unintelligible parts")
    form = "phonemizer" if any(options.separators) else "segmented"
    corpus = parse_lines(lines, name, replace(options, format=form))
    return corpus if len(files) == 1 else replace(corpus, line_numbers=None)


def _word(token: str, options: Options) -> str:
    """A token without its punctuation and CHAT's marks; empty if nothing spoken is left."""
    if token in _UNHEARD:
        return ""
    # Phonetic alphabets use other marks, such as @, for sounds.
    marks = _PHO_MARKS if options.tier == "pho" else _MAIN_MARKS
    kept = "".join(filter(None, options.separators))
    return marks.sub(lambda mark: mark[0] if mark[0] in kept else "", token)


def _transcripts(text: str) -> list[str]:
    """Joined transcripts each have their own speakers. Blank lines keep the line numbers right."""
    starts = [found.start() for found in re.finditer(r"(?m)^\s*@Begin\b", text)][1:]
    return ["\n" * text.count("\n", 0, a) + text[a:b] for a, b in pairwise([0, *starts, len(text)])]


def _utterances(text: str, name: str) -> list[tuple[int, str, bool, Any]]:
    import pylangacq

    kept: list[str] = []
    numbers = []
    # pylangacq drops a malformed line in silence, so each is checked here first.
    for number, line in enumerate(text.split("\n"), 1):
        tier = _TIER.fullmatch(line.strip())
        if not line.strip():
            continue
        if line[0].isspace() and kept and not tier and line.strip() not in ("@Begin", "@End"):
            kept[-1] += " " + line.strip()
        elif tier:
            kept.append(f"{tier[1]}:\t{tier[2]}")
            if tier[1].startswith("*"):
                numbers.append(number)
        elif line.strip().startswith("@"):
            kept.append(line.strip())
        else:
            raise InputError(
                f"{name}, line {number}: a CHAT line starts with @, *SPEAKER:, %tier: or a tab"
            )
    kept = [" ".join(line.split()).replace(": ", ":\t", 1) for line in kept]
    try:
        chat = pylangacq.CHAT.from_strs(
            ["\n".join(kept) + "\n"], strict=False, mor_tier=None, gra_tier=None
        )
    except ValueError as error:
        raise InputError(f"{name}: {' '.join(str(error).split())}") from None
    children = {"CHI"} | {p.code for p in chat.participants() if p.role in _CHILD_ROLES}
    spoken = [u for u in chat.utterances() if u.participant]
    if len(spoken) != len(numbers):
        raise InputError(f"{name}: only {len(spoken)} of {len(numbers)} utterances could be parsed")
    return [
        (number, str(u.participant), u.participant in children, u)
        for number, u in zip(numbers, spoken)
    ]
