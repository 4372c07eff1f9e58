"""`mbdp.model.Model` with its search, compiled, for the built-in components."""

from math import exp, log, log2
from typing import NamedTuple

import numpy as np

from .. import priors
from .._corpus import Array
from .._learner import MAX_UTTERANCE_LENGTH
from ..model import RESUM_GROWTH, Components
from ..phonology import PHONOLOGIES, log_length
from . import inline, jit, phonology, viterbi
from .trie import COUNT, MISSING, ROOT, TOTAL, child, count, insert, insert_word, new_trie, reserve
from .trie import size as trie_size

K, N, MASS, SUMMED_AT = range(4)
RISSANEN = 0.0  # in place of an exponent
NEGLIGIBLE = -40.0  # a log Pr_σ too small to change the sum in (21)


class Settings(NamedTuple):
    order: int
    tokens: bool
    log_length: Array
    frequency_exponent: Array  # by word length
    log_frequency_one: Array
    size_exponent: float
    log_size_one: float
    bigram_strength: float  # zero for uniform order
    lexicon_term: bool
    count_boundaries: bool


class State(NamedTuple):
    totals: Array
    lexicon: Array
    unigrams: Array
    grams: Array
    pairs: Array


def start(alphabet_size: int, parts: Components) -> tuple[Settings, State]:
    lengths = [1, *range(1, priors.LONGEST + 1)]
    exponents = {
        "power": [parts.frequency_exponent for _ in lengths],
        "rissanen": [RISSANEN for _ in lengths],
        "length": [priors.length_exponent(i, parts.frequency_exponent) for i in lengths],
    }
    by_length = []
    if mode := parts.length_mode:
        by_length = [0.0] + [log_length(i + 1, mode) for i in range(MAX_UTTERANCE_LENGTH)]
    settings = Settings(
        *PHONOLOGIES[str(parts.phonology)],
        np.array(by_length, float),
        np.array(exponents[str(parts.frequency_prior)], float),
        np.array([parts.log_frequency(1, i) for i in lengths]),
        float(parts.size_exponent) if parts.size_prior == "power" else RISSANEN,
        parts.log_size(1),
        float(parts.bigram_strength) if parts.word_order == "bigram" else 0.0,
        bool(parts.lexicon_term),
        bool(parts.count_boundaries),
    )
    unigrams = np.zeros(alphabet_size + 2)
    return settings, State(np.zeros(4), new_trie(), unigrams, new_trie(), new_trie())


@jit
def _log_star(i: float) -> float:
    bits, term = 0.0, log2(i)
    while term > 0:
        bits, term = bits + term, log2(term)
    return bits * log(2)


@inline
def _prior_ratio(i: float, exponent: float) -> float:
    """log Pr(i + 1) / Pr(i)."""
    if exponent == RISSANEN:
        return _log_star(i) - _log_star(i + 1)
    return exponent * log(i / (i + 1))


@jit
def _search(s: Settings, state: State, text: Array, ends: Array, reals: Array, ints: Array) -> None:
    """Score the words that begin at each place by (21) and (22), and mark the best path."""
    size, lexicon = len(text), state.lexicon
    go, stop, scores, best_product = reals[0:3], reals[3:6], reals[6], reals[7]
    words, best_start = ints[0], ints[1]
    lengths, exponents, first = s.log_length, s.frequency_exponent, s.log_frequency_one
    phonology.fill(state.unigrams, state.grams, s.order, len(lengths) > 0, text, go, stop)

    log_k, n, mass = log(state.totals[K] + 1), state.totals[N] + 1, state.totals[MASS]
    novel = log(n) - log_k + (_prior_ratio(n - 1, s.size_exponent) if n > 1 else s.log_size_one)
    share = (n - 1) / n if s.lexicon_term else 0.0
    distinct = -log(1 - share * min(mass, 1.0))

    paths, used = viterbi.new_paths(size if s.bigram_strength else 0), size + 1
    for start in range(size):
        node, spelled = ROOT, 0.0
        for end in range(start + 1, size + 1):
            length = end - start
            spelled += go[min(length - 1, 2), end - 1]
            if node != MISSING:
                node = child(lexicon, node, text[end - 1])
            f = count(lexicon, node)
            if f > 0:
                exponent = exponents[min(length, len(exponents) - 1)]
                scores[end] = log(f + 1) - log_k + _prior_ratio(float(f), exponent)
                words[end] = node
                continue
            log_p = spelled + stop[min(length, 2), end] + (lengths[length] if len(lengths) else 0)
            score = novel + log_p + first[min(length, len(first) - 1)]
            if log_p > NEGLIGIBLE:
                scores[end] = score - log(1 - share * min(mass + exp(log_p), 1.0))
            else:
                scores[end] = score + distinct
            words[end] = MISSING
        if s.bigram_strength:
            paths, used = viterbi.extend_paths(
                paths, used, start, size, scores, words, state.pairs, s.bigram_strength
            )
        else:
            viterbi.figure_2(start, size, scores, best_product, best_start)
    if s.bigram_strength:
        viterbi.mark_path(paths, size, state.pairs, ends)
    else:
        viterbi.mark_words(size, best_start, ends)


@jit
def _update(s: Settings, state: State, text: Array, ends: Array, novel: Array) -> None:
    totals, lexicon, unigrams, grams, pairs = state
    start, previous, added = 0, ROOT, 0
    for end in range(1, len(text) + 1):
        if not ends[end - 1]:
            continue
        word = insert_word(lexicon, text, start, end)
        if lexicon[word, COUNT] == 0:
            novel[added], added = word, added + 1
        if s.order > 0 and (s.tokens or lexicon[word, COUNT] == 0):
            phonology.observe(unigrams, grams, s.order, text, start, end)
        if s.bigram_strength:
            context = insert(pairs, ROOT, previous)
            pairs[context, TOTAL] += 1
            pairs[insert(pairs, context, word), COUNT] += 1
        lexicon[word, COUNT] += 1
        totals[K] += 1
        start, previous = end, word
    totals[K] += s.count_boundaries
    totals[N] += added
    afresh = added > 0 and totals[N] >= RESUM_GROWTH * totals[SUMMED_AT]
    if afresh:
        totals[MASS], totals[SUMMED_AT] = 0.0, totals[N]
    for i in range(trie_size(lexicon) if afresh else added):
        word = i if afresh else novel[i]
        if lexicon[word, COUNT]:
            totals[MASS] += phonology.word_prob(
                unigrams, grams, s.order, s.log_length, lexicon, word
            )


@jit
def run(
    s: Settings, state: State, codes: Array, offsets: Array, ends: Array, search: bool, learn: bool
) -> State:
    longest = 0
    for u in range(len(offsets) - 1):
        longest = max(longest, offsets[u + 1] - offsets[u])
    reals, ints = np.zeros((8, longest + 1)), np.zeros((2, longest + 1), np.int64)
    for u in range(len(offsets) - 1):
        text, marks = codes[offsets[u] : offsets[u + 1]], ends[offsets[u] : offsets[u + 1]]
        if search:
            _search(s, state, text, marks, reals, ints)
        if learn:
            state = State(
                state.totals,
                reserve(state.lexicon, len(text)),
                state.unigrams,
                reserve(state.grams, 8 * len(text) if s.order > 1 else 0),
                reserve(state.pairs, 2 * len(text) if s.bigram_strength else 0),
            )
            _update(s, state, text, marks, ints[0])
    return state
