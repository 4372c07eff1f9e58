"""PUDDLE (Monaghan and Christiansen 2010): known words, cut out where their edges allow.

    mbdp segment br --algorithm puddle.py:Puddle

It uses no probabilities. It scans an utterance from the left for a word that it knows, and cuts
it out if the sounds before it have been heard to end a word and those after it to begin one.
Whatever is left over becomes a new word.

Where this departs from the paper: nothing is ever forgotten, and it learns only when an utterance
ends. Of two known words that start at one place the paper takes the more frequent, which is
`by_frequency=true`. The default takes the shorter, as the wordseg package does. That package also
never matches a word at the very end of an utterance, which is `at_end=false`.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import mbdp

Word = tuple[str, ...]


class Puddle(mbdp.Learner):
    """Cut out known words where the `window` symbols on each side allow it."""

    def __init__(
        self,
        alphabet: Iterable[str],
        window: int = 2,
        by_frequency: bool = False,
        at_end: bool = True,
    ) -> None:
        super().__init__(alphabet)
        if not isinstance(window, int) or window < 1:
            raise mbdp.InputError(f"window must be a whole number of at least 1, not {window!r}")
        self.window, self.by_frequency, self.at_end = window, by_frequency, at_end
        self.f: Counter[Word] = Counter()
        self.beginnings: set[Word] = set()
        self.endings: set[Word] = set()

    def split(self, utterance: Word) -> list[Word]:
        words, rest, i = [], utterance, 0
        while i < len(rest):
            if word := self.known_word(rest, i):
                words += [rest[:i], word]
                rest, i = rest[i + len(word) :], 0
            else:
                i += 1
        return [word for word in [*words, rest] if word]

    def known_word(self, rest: Word, start: int) -> Word | None:
        """A known word that starts here, and whose neighbours look like the edges of words."""
        if start > 0 and (
            start < self.window or rest[start - self.window : start] not in self.endings
        ):
            return None
        matches = []
        for end in range(start + 1, len(rest) + 1):
            after = rest[end : end + self.window]
            fits = after in self.beginnings if after else self.at_end
            if fits and rest[start:end] in self.f:
                if not self.by_frequency:
                    return rest[start:end]
                matches.append(rest[start:end])
        return max(matches, key=self.f.__getitem__, default=None)

    def update(self, words: Sequence[Word]) -> None:
        self.f.update(words)
        for word in words:
            if len(word) >= self.window:
                self.beginnings.add(word[: self.window])
                self.endings.add(word[-self.window :])
