"""The one interface of every algorithm."""

import inspect
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, chain
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._text.corpus import Array, Corpus, Word, by_first_use, where, whole_utterances
from .._text.sources import Source, load
from .._text.symbols import read_utterance

MAX_UTTERANCE_LENGTH = 50_000


def check_lengths(corpus: Corpus) -> None:
    if (too_long := corpus.lengths > MAX_UTTERANCE_LENGTH).any():
        i = int(too_long.argmax())
        raise InputError(
            f"{where(corpus, i)}: the utterance has {corpus.lengths[i]:,} symbols, "
            f"and the limit is {MAX_UTTERANCE_LENGTH:,}"
        )


class Learner:
    """An incremental segmenter over a fixed alphabet.

    To write your own, subclass this and define `split`, and `update` if it learns.
    """

    _own_lexicon: Any = None

    def __init__(self, alphabet: Iterable[str]) -> None:
        self.alphabet = tuple(dict.fromkeys(alphabet))
        if not self.alphabet or not all(isinstance(s, str) and s for s in self.alphabet):
            raise InputError("an alphabet is one or more symbols, each a non-empty string")
        self._known = frozenset(self.alphabet)
        self._lexicon: Counter[Word] = Counter()

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        """The options that this algorithm takes, with their default values."""
        parameters = inspect.signature(cls).parameters.values()
        return {p.name: p.default for p in parameters if p.default is not p.empty}

    def split(self, utterance: Word) -> Sequence[Word]:
        """Choose the words of one utterance, without learning."""
        raise NotImplementedError(f"{type(self).__name__} must define split(utterance)")

    def update(self, words: Sequence[Word]) -> None:
        """Learn from one segmented utterance."""

    def step(self, utterance: str | Sequence[str], *, learn: bool = True) -> list[Word]:
        """Segment one utterance, given as text or as symbols, and by default learn from it."""
        symbols = read_utterance(utterance, self._known)
        if not symbols:
            return []
        corpus = Corpus.from_words([[symbols]]).unsegmented()
        return (self.learn(corpus) if learn else self.segment(corpus)).words()[0]

    def learn(self, corpus: Source) -> Corpus:
        """Segment each utterance in turn, learning from it. Any gold words are hidden first."""
        return self._process(load(corpus).unsegmented(), learn=True)

    def segment(self, corpus: Source) -> Corpus:
        """Segment with the learner frozen: nothing is learned."""
        return self._process(load(corpus).unsegmented(), learn=False)

    def prime(self, corpus: Source) -> None:
        """Learn from text that is already segmented, or from a list of words (section 4.2)."""
        text = load(corpus)
        if not text.segmented and not isinstance(corpus, list | tuple | set):
            raise InputError(
                f"{text.name} has no word boundaries to prime a learner with; "
                "if each line is one word, load it with format='segmented'"
            )
        self._process(text if text.segmented else whole_utterances(text), learn=True)

    @property
    def lexicon(self) -> Counter[Word]:
        """A copy of the words found or primed so far, with their frequencies."""
        return self._counts().copy() if self._own_lexicon is None else self._own_lexicon

    @lexicon.setter
    def lexicon(self, own: Any) -> None:
        """A subclass may keep a lexicon of its own under this name."""
        self._own_lexicon = own

    def _counts(self) -> Counter[Word]:
        return self._lexicon

    def _process(self, corpus: Corpus, learn: bool) -> Corpus:
        self._check(corpus)
        return replace(corpus, ends=self._run(corpus, learn))

    def _check(self, corpus: Corpus) -> None:
        if not hasattr(self, "_known"):
            raise InputError(f"{type(self).__name__} must call super().__init__(alphabet)")
        check_lengths(corpus)
        unknown = [c for c, symbol in enumerate(corpus.alphabet) if symbol not in self._known]
        if unknown and (found := np.isin(corpus.codes, unknown)).any():
            at = found.argmax()
            place = where(corpus, int(np.searchsorted(corpus.offsets, at, "right")) - 1)
            symbol = corpus.alphabet[corpus.codes[at]]
            raise InputError(f"{place}: the symbol {symbol!r} is not in the learner's alphabet")

    def _run(self, corpus: Corpus, learn: bool) -> Array:
        """Return where words end. A corpus that has boundaries is being primed, and keeps them."""
        given = corpus.words() if corpus.segmented else None
        lengths: list[int] = []
        for i, utterance in enumerate(corpus):
            try:
                words = given[i] if given else [tuple(w) for w in self.split(utterance)]
                if tuple(chain.from_iterable(words)) != utterance or not all(words):
                    raise InputError("split() must return non-empty words that spell the utterance")
            except InputError as error:
                raise InputError(f"{where(corpus, i)}: {error}") from None
            if learn:
                self._lexicon.update(words)
                self.update(words)
            lengths += map(len, words)
        ends = np.zeros(len(corpus.codes), np.bool_)
        ends[[end - 1 for end in accumulate(lengths)]] = True
        return ends


class CompiledLearner(Learner):
    """A learner that overrides `_run`, to take a whole corpus in one call."""

    def __init__(self, alphabet: Iterable[str]) -> None:
        super().__init__(alphabet)
        self._index: dict[str, int] = {}
        self._history: list[Corpus] = []  # its words are counted only when asked for
        self._counted = 0

    def __init_subclass__(cls) -> None:
        if {"split", "update"} & set(vars(cls)):
            raise InputError(
                f"a compiled learner would never call {cls.__name__}'s split or update; "
                "subclass mbdp.Learner, and keep the built-in learner as an attribute"
            )

    def split(self, utterance: Word) -> Sequence[Word]:
        return self.step(utterance, learn=False)

    def update(self, words: Sequence[Word]) -> None:
        self.prime(Corpus.from_words([words]))

    def _process(self, corpus: Corpus, learn: bool) -> Corpus:
        result = super()._process(corpus, learn)
        if learn:
            self._history.append(result)
        return result

    def _counts(self) -> Counter[Word]:
        for corpus in self._history[self._counted :]:
            self._lexicon.update(corpus.lexicon())
        self._counted = len(self._history)
        return self._lexicon

    def _arrays(self, corpus: Corpus, learn: bool) -> tuple[Array, Array, Array]:
        """Codes, offsets and word ends to fill in, as the compiled loops take them.

        Symbols are numbered as they are first heard, so their names and order cannot matter.
        """
        index = self._index if learn else dict(self._index)
        table = np.zeros(len(corpus.alphabet), np.int32)
        for code in by_first_use(corpus).tolist():
            table[code] = index.setdefault(corpus.alphabet[code], len(index))
        ends = np.array((corpus if corpus.segmented else whole_utterances(corpus)).ends)
        return table[corpus.codes], corpus.offsets, ends
