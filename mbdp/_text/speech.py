"""Whose speech to keep, and its words without CHAT's marks: for transcripts and their tables."""

import shlex
from collections import Counter
from functools import cache

import regex

from .._base.errors import InputError, notify
from .lines import Lines
from .options import Options

_CHILDREN = {"target_child", "child", "sibling", "brother", "sister", "playmate", "boy", "girl"}
_ADULTS = {
    *("mother", "father", "parent", "grandmother", "grandfather", "grandparent", "aunt", "uncle"),
    *("adult", "target_adult", "caretaker", "caregiver", "babysitter", "teacher", "nurse"),
    *("doctor", "therapist", "clinician", "investigator", "observer", "relative", "visitor"),
}
_USUAL_ROLES = {"MOT": "Mother", "FAT": "Father", "INV": "Investigator", "CHI": "Target_Child"}
_UNHEARD = {"xxx", "yyy", "www", "xx", "yy", "*"}
# Phonetic alphabets use other marks, such as @, for sounds.
_PHO_MARKS = regex.compile(r"\([\d:.]+\)|^[?!,]$|[‹›^+.]|[⌈⌉⌊⌋]\d?")
_MAIN_MARKS = regex.compile(
    r"^0[0*]*(?:\D.*|$)|^&.*|↫[^↫]*↫|[$@].*|[ˈˌ]|(?!['’])[\p{P}\p{Sm}\p{So}\p{Sc}^]|Ἡ(?!\p{Greek})"
)
_LANGUAGES = {"eng": "en-us", "fra": "fr-fr", "deu": "de", "spa": "es", "ita": "it", "nld": "nl"}
_LANGUAGES |= {"por": "pt", "hun": "hu", "swe": "sv", "dan": "da", "pol": "pl", "tur": "tr"}


class Speech:
    """Collects the chosen speakers' utterances, and counts what it leaves out."""

    def __init__(self, name: str, options: Options, marks: str | None) -> None:
        """`marks` says which tier's marks to remove: main, pho or None."""
        self._name, self._options, self._marks = name, options, marks
        self._wanted = set((options.speakers or "").replace(",", " ").split())
        self._kept: Counter[tuple[str, str]] = Counter()
        self._dropped: Counter[tuple[str, str]] = Counter()
        self._lines: Lines = []
        self._empty = self._partial = 0
        self._word = cache(self._without_marks)

    def wants(self, code: str, role: str, is_child: bool = False) -> bool:
        """Whether to keep an utterance of this speaker's. Either way, it is counted."""
        role = role or _USUAL_ROLES.get(code, "")
        if self._wanted:
            wanted = code in self._wanted or self._wanted == {"all"}
        else:
            wanted = not (is_child or code == "CHI" or role.lower() in _CHILDREN)
        (self._kept if wanted else self._dropped)[code, role] += 1
        return wanted

    def add(self, number: int, text: str, as_written: str = "") -> None:
        tokens = text.split()
        line = " ".join(filter(None, map(self._word, tokens))) if self._marks else text.strip()
        if line:
            self._lines.append((number, line))
            self._partial += bool(self._marks) and not _UNHEARD.isdisjoint(
                tokens + as_written.split()
            )
        else:
            self._empty += 1

    def lines(self, lacking: str = "no transcribed words", language: str = "") -> Lines:
        """The utterances, after an error or notices about what is not among them."""
        name, codes = self._name, sorted({code for code, _ in self._kept + self._dropped})
        present = f"its speakers are {', '.join(codes) or 'none'}"
        if unknown := sorted(self._wanted - {"all"} - set(codes)):
            raise InputError(f"{name}: no speaker is called {unknown[0]!r}; {present}")
        if self._empty and not self._lines:
            raise InputError(f"{name}: the chosen utterances have {lacking}; {present}")
        if codes and not self._lines:
            raise InputError(f"{name}: it has no adult speech; {present}; give --speakers all")
        self._options.facts["speech kept"] = _listed(self._kept)
        self._options.facts["speech left out"] = _listed(self._dropped) or "none"
        doubtful = {code for code, role in self._kept if role.lower() not in _ADULTS}
        if doubtful and not self._wanted:
            sure = ",".join(sorted({code for code, _ in self._kept} - doubtful or doubtful))
            notify(
                f"{name}: kept the speech of {_listed(self._kept)}, who may not all be adults in "
                f"the room; choose with the option speakers, as in --speakers {shlex.quote(sure)}"
            )
        if self._empty:
            notify(f"{name}: left out {self._empty:,} utterance(s) with {lacking}")
        if self._partial:
            notify(
                f"{name}: kept {self._partial:,} utterance(s) without their unintelligible parts"
            )
        if self._marks == "main" and self._lines and not self._options.language:
            notify(
                f"{name}: it was read in spelling, so its symbols are letters; for phonemes, give "
                f"the option language, as in --language {_LANGUAGES.get(language, 'en-us')}"
            )
        return self._lines

    def _without_marks(self, token: str) -> str:
        """Empty if nothing spoken is left."""
        marks = _PHO_MARKS if self._marks == "pho" else _MAIN_MARKS
        kept = "".join(filter(None, self._options.separators))
        if self._options.language:  # espeak needs the joints of thank_you, but reads + aloud
            token, kept = token.replace("+", "_"), "_-"
        word = marks.sub(lambda mark: mark[0] if mark[0] in kept else "", token)
        word = word.strip(kept) if self._options.language else word
        return "" if word in _UNHEARD or not word.strip("'’") else word


def _listed(speakers: Counter[tuple[str, str]]) -> str:
    each = [f"{code} ({role or 'no role'}, {n:,})" for (code, role), n in speakers.most_common()]
    return ", ".join(each[:20]) + (f" and {len(each) - 20} more" if len(each) > 20 else "")
