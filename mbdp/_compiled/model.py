"""`mbdp.model.Model` with its search, compiled, for the built-in components."""

from math import exp, inf, log, log2

import numpy as np

from .._text.corpus import Array
from ..heuristics import LONGEST_GRAM
from ..model import RESUM_GROWTH
from . import entry, heuristics, inline, jit, phonology, viterbi
from .state import MASS, RISSANEN, SUMMED_AT, K, N, Settings, State
from .trie import (
    COUNT,
    MISSING,
    PARENT,
    ROOT,
    SYMBOL,
    TOTAL,
    child,
    count,
    insert,
    insert_word,
    reserve,
)
from .trie import size as trie_size

NEGLIGIBLE = -40.0  # a log Pr_σ too small to change the sum in (21)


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
    nats, cue, words, best_start = reals[8], reals[9], ints[0], ints[1]
    lengths, exponents, first = s.log_length, s.frequency_exponent, s.log_frequency_one
    if not s.information:
        phonology.fill(state.unigrams, state.grams, s.order, len(lengths) > 0, text, go, stop)
    if s.information or s.split_phrases:
        for i in range(size):
            nats[i + 1] = nats[i] + heuristics.information(state.letters, text[i])
    if s.boundary_cue:
        heuristics.fill_cue(state.heard, len(state.unigrams) - 2, text, cue)

    log_k, n, mass = log(state.totals[K] + 1), state.totals[N] + 1, state.totals[MASS]
    log_n = log(n) if not s.bigram_strength else inf
    novel = log(n) - log_k + (_prior_ratio(n - 1, s.size_exponent) if n > 1 else s.log_size_one)
    share = (n - 1) / n if s.lexicon_term else 0.0
    distinct, constant = -log(1 - share * min(mass, 1.0)), heuristics.log_constant(state.letters)

    paths, used = viterbi.new_paths(size if s.bigram_strength else 0), size + 1
    for start in range(size):
        node, spelled = ROOT, 0.0
        for end in range(start + 1, size + 1):
            length = end - start
            spelled += go[min(length - 1, 2), end - 1]
            if node != MISSING:
                node = child(lexicon, node, text[end - 1])
            words[end] = node if node != MISSING and lexicon[node, TOTAL] else MISSING
            f = count(lexicon, node)
            if f > 0:
                exponent = exponents[min(length, len(exponents) - 1)]
                scores[end] = log(f + 1) - log_k + _prior_ratio(float(f), exponent)
                continue
            if s.information:
                log_p = constant + heuristics.log_shape(nats[end] - nats[start])
            else:
                log_p = spelled + stop[min(length, 2), end]
                log_p += lengths[length] if len(lengths) else 0.0
            score = novel + log_p + first[min(length, len(first) - 1)]
            # The lexicon term is at most n, so a word further behind needs no exact score.
            behind = best_product[end] - best_product[start] - cue[start] - score
            if log_p > NEGLIGIBLE and s.lexicon_term and (start == 0 or behind < log_n):
                scores[end] = score - log(1 - share * min(mass + exp(log_p), 1.0))
            else:
                scores[end] = score + distinct
        if s.bigram_strength:
            paths, used = viterbi.extend_paths(
                paths, used, start, size, scores, cue[start], words, state.pairs, s.bigram_strength
            )
        else:
            viterbi.figure_2(start, size, scores, cue[start], best_product, best_start)
    if s.bigram_strength:
        viterbi.mark_path(paths, size, state.pairs, ends)
    else:
        viterbi.mark_words(size, best_start, ends)
    if s.split_phrases and n > 1:
        heuristics.split_phrases(lexicon, n - 1, state.letters, text, nats, ends)


@jit
def _count(s: Settings, state: State, node: int, word: Array, change: int, novel: Array) -> None:
    """`novel` lists the words that enter the lexicon, and novel[0] says how many there are."""
    lexicon = state.lexicon
    if lexicon[node, COUNT] == 0:
        novel[0] += 1
        novel[novel[0]], lexicon[node, TOTAL] = node, 1
        state.totals[N] += 1
        heuristics.count_letters(state.letters, word, 1)
    is_token = change == 1  # a merge moves two or more
    if s.order > 0 and (lexicon[node, COUNT] == 0 or s.tokens and is_token):
        phonology.observe(state.unigrams, state.grams, s.order, word)
    lexicon[node, COUNT] += change
    state.totals[K] += change
    if lexicon[node, COUNT] == 0:
        state.totals[N] -= 1
        heuristics.count_letters(state.letters, word, -1)


@jit
def _merge(s: Settings, state: State, both: Array, cut: int, novel: Array) -> None:
    lexicon, neighbours = state.lexicon, state.neighbours
    left, right = insert_word(lexicon, both, 0, cut), insert_word(lexicon, both, cut, len(both))
    if left == right:
        return
    pair = insert(neighbours, insert(neighbours, ROOT, left), right)
    neighbours[pair, COUNT] += 1
    f_left, f_right = count(lexicon, left), count(lexicon, right)
    together = min(neighbours[pair, COUNT], f_left, f_right)
    if heuristics.belong_together(together, f_left, f_right):
        neighbours[pair, COUNT] = 0
        _count(s, state, left, both[:cut], -together, novel)
        _count(s, state, right, both[cut:], -together, novel)
        _count(s, state, insert_word(lexicon, both, 0, len(both)), both, together, novel)


@jit
def _sum_lexicon(s: Settings, state: State, novel: Array) -> None:
    totals, lexicon, letters = state.totals, state.lexicon, state.letters
    unigrams, grams, lengths = state.unigrams, state.grams, s.log_length
    afresh = totals[N] >= RESUM_GROWTH * totals[SUMMED_AT]
    if afresh:
        totals[MASS], totals[SUMMED_AT] = 0.0, totals[N]
    for i in range(trie_size(lexicon) if afresh else novel[0]):
        node = i if afresh else novel[i + 1]
        if lexicon[node, COUNT] and s.information:
            nats = 0.0
            while node != ROOT:
                nats += heuristics.information(letters, lexicon[node, SYMBOL])
                node = lexicon[node, PARENT]
            totals[MASS] += exp(heuristics.log_constant(letters) + heuristics.log_shape(nats))
        elif lexicon[node, COUNT]:
            totals[MASS] += phonology.word_prob(unigrams, grams, s.order, lengths, lexicon, node)


@jit
def _update(s: Settings, state: State, text: Array, ends: Array, ints: Array) -> None:
    novel, edges = ints[0], ints[1]
    totals, lexicon, pairs = state.totals, state.lexicon, state.pairs
    novel[0], edges[0], words, previous = 0, 0, 0, ROOT
    for end in range(1, len(text) + 1):
        if ends[end - 1]:
            start, words = edges[words], words + 1
            edges[words] = end
            node = insert_word(lexicon, text, start, end)
            if lexicon[node, COUNT] and not s.tokens:  # by far the commonest case
                lexicon[node, COUNT] += 1
                totals[K] += 1
            else:
                _count(s, state, node, text[start:end], 1, novel)
            if s.bigram_strength:
                context = insert(pairs, ROOT, previous)
                pairs[context, TOTAL] += 1
                pairs[insert(pairs, context, node), COUNT] += 1
            previous = node
    totals[K] += s.count_boundaries
    if s.merge_pairs:
        for i in range(words - 1):
            _merge(s, state, text[edges[i] : edges[i + 2]], edges[i + 1] - edges[i], novel)
    if s.boundary_cue:
        heuristics.hear(state.heard, text)
    if novel[0] and s.lexicon_term:
        _sum_lexicon(s, state, novel)


@entry
def run(
    s: Settings, state: State, codes: Array, offsets: Array, ends: Array, search: bool, learn: bool
) -> State:
    longest = room = 0  # the tries have room for this many more symbols
    for u in range(len(offsets) - 1):
        longest = max(longest, offsets[u + 1] - offsets[u])
    reals, ints = np.zeros((10, longest + 1)), np.zeros((2, 2 * longest + 1), np.int64)
    for u in range(len(offsets) - 1):
        text, marks = codes[offsets[u] : offsets[u + 1]], ends[offsets[u] : offsets[u + 1]]
        if search:
            _search(s, state, text, marks, reals, ints)
        if not learn:
            continue
        room -= len(text)
        if room < 0:
            room = 1000
            size = len(text) + room
            state = State(
                state.totals,
                state.unigrams,
                state.letters,
                reserve(state.lexicon, 2 * size),
                reserve(state.grams, 20 * size * (s.order > 1)),
                reserve(state.pairs, 2 * size * (s.bigram_strength > 0)),
                reserve(state.neighbours, 2 * size * s.merge_pairs),
                reserve(state.heard, LONGEST_GRAM * size * s.boundary_cue),
            )
        _update(s, state, text, marks, ints)
    return state
