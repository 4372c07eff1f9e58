"""The workbook's figures. Each algorithm has one colour and one marker throughout."""

from collections.abc import Sequence
from itertools import accumulate, cycle, pairwise
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import font_manager

from . import search
from ._text.corpus import Word, spell
from .model import Model

__all__ = ["COLORS", "LABELS", "chart", "curves", "statistic", "use_style"]

# Okabe and Ito's colour-blind-safe palette, extended with three of Paul Tol's muted colours.
_STYLES = {
    "mbdp1": ("MBDP-1", "#0072B2", "o"),
    "mbdp2": ("MBDP-2", "#000000", "*"),
    "incremental": ("Incremental Search", "#332288", "h"),
    "mi": ("Mutual information", "#E69F00", "s"),
    "tp": ("Transitional probability", "#009E73", "^"),
    "elman": ("Elman", "#CC79A7", "D"),
    "olivier": ("Olivier", "#D55E00", "v"),
    "lzw": ("LZW", "#56B4E9", "P"),
    "random": ("Random", "#888888", "X"),
    "harris": ("Harris", "#999933", "<"),
    "christiansen": ("Christiansen", "#882255", ">"),
}
LABELS = {name: style[0] for name, style in _STYLES.items()}
COLORS = {name: style[1] for name, style in _STYLES.items()}
_OTHER = ["#AA4499", "#44AA99", "#CC6677", "#117733"]  # for whatever is not an algorithm
_AXES = {
    "precision": "segmentation precision",
    "recall": "segmentation recall",
    "lexicon_precision": "lexicon precision",
    "word_length": "symbols per word found",
}
_CJK_FONTS = sorted(
    {"Noto Sans CJK SC", "Noto Sans CJK JP", "PingFang SC", "Microsoft YaHei"}
    & {font.name for font in font_manager.fontManager.ttflist}
)
# Symbols are never mathematics, and I and l must look different.
_SYMBOLS: Any = {"parse_math": False, "family": ["DejaVu Sans Mono", "DejaVu Sans", *_CJK_FONTS]}


def use_style() -> None:
    """Set the look of every figure."""
    settings = {
        "font.family": ["DejaVu Sans", *_CJK_FONTS],
        "figure.figsize": (7.5, 3.8),
        "figure.dpi": 90,
        "figure.constrained_layout.use": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "#e8e8e8",
        "legend.frameon": False,
    }
    sns.set_theme("notebook", "whitegrid", _OTHER, font_scale=0.9, rc=settings)


def curves(table: pd.DataFrame, score: str, ax: Any = None, legend: bool = True) -> Any:
    """Learning curves from `tables.curves`. Repeated runs show their mean ± its standard error."""
    ax = ax or plt.subplots(figsize=(8.5, 4.2))[1]
    others = cycle(_OTHER)
    for name, runs in table.groupby("algorithm", sort=False):
        label, color, marker = _STYLES.get(name) or (name, next(others), ".")
        blocks = runs.groupby("utterances")[score]
        mean, error = blocks.mean(), blocks.sem().fillna(0)
        if blocks.size().max() > 1:
            label += f" (mean of {blocks.size().max()})"
            ax.fill_between(mean.index, mean - error, mean + error, color=color, alpha=0.3, lw=0)
        every = 1 + len(mean) // 40
        label = label.replace("$", r"\$")
        ax.plot(
            mean,
            label=label,
            color=color,
            marker=marker,
            markersize=4.5,
            markevery=every,
            alpha=0.9,
        )
    ax.set(xlabel="utterances heard", ylabel=_AXES.get(score, score), xlim=(0, None))
    if score != "word_length":
        ax.set_ylim(0, 1)
    if legend:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def statistic(
    found: Sequence[Word],
    values: Sequence[float],
    label: str,
    algorithm: str,
    gold: Sequence[Word] = (),
) -> Any:
    """A statistic over one utterance, with the boundaries picked and the gold ones.

    `values` has one number for each gap between symbols, edges included, or one for each word.
    """
    symbols = [symbol for word in found for symbol in word]
    edges, color = [0, *accumulate(map(len, found))], COLORS.get(algorithm, _OTHER[0])
    ax = plt.subplots(figsize=(8.5, 2.7))[1]
    if len(values) == len(found):
        middles = [(a + b) / 2 for a, b in pairwise(edges)]
        ax.bar(middles, values, np.diff(edges) - 0.4, color=color, alpha=0.35)
    else:
        ax.plot(np.where(np.isfinite(values), values, np.nan), "o-", color=color)
    for i, edge in enumerate(list(accumulate(map(len, gold)))[:-1]):
        ax.axvline(edge, color="#d0d0d0", lw=9, zorder=0, label=None if i else "gold boundary")
    for i, edge in enumerate(edges[1:-1]):
        ax.axvline(edge, color=color, ls="--", lw=1.2, label=None if i else "boundary picked")
    _symbol_axis(ax, symbols)
    ax.set_ylabel(label)
    ax.set_title(f"{LABELS.get(algorithm, algorithm)}:  {spell(found)}", **_SYMBOLS)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def chart(utterance: Word, model: Model, ax: Any = None) -> Any:
    """Figure 2's chart: log R of every substring, with the best path's words outlined."""
    size = len(utterance)
    ax = ax or plt.subplots(figsize=(7.5, 5.6))[1]
    cells = np.full((size, size), np.nan)
    for first in range(size):
        for last in range(first, size):
            cells[first, last] = model.log_R(utterance[first : last + 1])
    mesh = ax.pcolormesh(cells, cmap="cividis")
    familiar = [(a, b) for a, b in zip(*np.triu_indices(size)) if utterance[a : b + 1] in model.f]
    rows, columns = np.array(familiar).reshape(-1, 2).T + 0.5
    ax.scatter(columns, rows, 14, "black", label="familiar word")
    words = search.best_segmentations(utterance, model)[0][1]
    for a, b in pairwise([0, *accumulate(map(len, words))]):
        outline: Any = {"fill": False, "ec": COLORS["olivier"], "lw": 2.5, "clip_on": False}
        ax.add_patch(plt.Rectangle((b - 1, a), 1, 1, label=None if a else "best path", **outline))
    _symbol_axis(ax, utterance)
    ax.set_yticks(np.arange(size) + 0.5, utterance, **_SYMBOLS)
    ax.set(xlabel="last symbol of the word", ylabel="first symbol of the word", ylim=(size, 0))
    ax.set_title(spell(words), **_SYMBOLS)
    ax.legend(loc="lower left")
    ax.figure.colorbar(mesh, label="log R")
    return ax


def _symbol_axis(ax: Any, symbols: Sequence[str]) -> None:
    ax.set_xticks(np.arange(len(symbols)) + 0.5, symbols, **_SYMBOLS)
    ax.set_xlabel("symbols of the utterance")
    ax.grid(False)
