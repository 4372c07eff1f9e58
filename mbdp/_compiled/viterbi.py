"""`mbdp.search`, compiled. Memory is linear in the length of an utterance."""

from math import exp, inf, log

import numpy as np

from .._text.corpus import Array
from ..search import TIE
from . import inline, jit
from .trie import MISSING, ROOT, TOTAL, child, count


@inline
def figure_2(
    start: int, size: int, scores: Array, cue: float, best_product: Array, best_start: Array
) -> None:
    """Offer every word that begins at `start` to the chart. Its log R is scores[end]."""
    for end in range(start + 1, size + 1):
        score = best_product[start] + cue + scores[end]
        if start == 0 or score > best_product[end] + TIE:
            best_product[end] = score
            best_start[end] = start


@inline
def mark_words(size: int, best_start: Array, ends: Array) -> None:
    while size > 0:
        ends[size - 1] = True
        size = best_start[size]


# The bigram search keeps paths in rows. Row j, up to the utterance's length, is the best path to
# j whose last word is novel, and heads a list of those whose last word is familiar. In `pairs`,
# a previous word (ROOT at the start) holds its TOTAL, and its children hold COUNTs.
SCORE, START, WORD, BACK, OTHER = range(5)


@jit
def new_paths(size: int) -> Array:
    paths = np.zeros((2 * size + 2, 5))
    for end in range(1, size + 1):
        paths[end, SCORE] = -inf
        paths[end, WORD] = MISSING
    return paths


@jit
def best_path(
    paths: Array, at: int, pairs: Array, strength: float, word: int, log_R: float
) -> tuple[float, int]:
    """The best score for `word` after a path to `at`, and that path. No strength, no word."""
    best, where, row = -inf, at, at
    while row >= 0:
        score = paths[row, SCORE] + log_R
        previous = child(pairs, ROOT, int(paths[row, WORD]))
        if strength > 0 and previous != MISSING:
            total = pairs[previous, TOTAL] + strength
            seen = count(pairs, child(pairs, previous, word))
            if seen > 0:
                score = paths[row, SCORE] + log((seen + strength * exp(log_R)) / total)
            else:
                score += log(strength / total)
        if score > best + TIE or (score > best - TIE and paths[row, START] < paths[where, START]):
            best, where = score, row
        row = int(paths[row, OTHER]) if paths[row, OTHER] else -1
    return best, where


@jit
def extend_paths(
    paths: Array,
    used: int,
    start: int,
    size: int,
    scores: Array,
    cue: float,
    words: Array,
    pairs: Array,
    strength: float,
) -> tuple[Array, int]:
    """The bigram counterpart of `figure_2`. words[end] is a familiar word's node, or MISSING."""
    if used + size > len(paths):
        paths = np.concatenate((paths, np.zeros_like(paths)))
    backed_off, backed_off_from = best_path(paths, start, pairs, strength, MISSING, 0.0)
    for end in range(start + 1, size + 1):
        if words[end] != MISSING:
            score, back = best_path(paths, start, pairs, strength, words[end], scores[end])
            row, used = used, used + 1
            paths[row, OTHER], paths[end, OTHER] = paths[end, OTHER], row
        else:
            score, back, row = backed_off + scores[end], backed_off_from, end
            if score + cue <= paths[end, SCORE] + TIE:
                continue
        paths[row, SCORE], paths[row, START] = score + cue, start
        paths[row, WORD], paths[row, BACK] = words[end], back
    return paths, used


@jit
def mark_path(paths: Array, size: int, pairs: Array, ends: Array) -> None:
    row = best_path(paths, size, pairs, 0.0, MISSING, 0.0)[1]
    while size > 0:
        ends[size - 1] = True
        size, row = int(paths[row, START]), int(paths[row, BACK])
