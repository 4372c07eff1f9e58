"""Live controls for notebook 06. Display one to use it; `refresh` is its plain callback."""

import html
import io
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import ipywidgets as w
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from . import plots, tables
from ._base.errors import InputError
from ._learning.components import CHOICES
from ._text.corpus import Corpus, spell
from ._text.datasets import NAMES, SYNTHETIC
from ._text.symbols import read_utterance
from .algorithms import ALGORITHMS, MBDP, learner, parse_value, segment
from .search import best_segmentations

__all__ = ["AblationPanel", "Inspector"]

_MODELS = [name for name, kind in ALGORITHMS.items() if issubclass(kind, MBDP)]
_MENUS: dict[str, list[Any]] = {
    **CHOICES,
    "length_mode": [None, 2, 3, 4, 5, 6],
    "frequency_exponent": [1.1, 1.5, 2.0, 3.0, 4.0],
    "size_exponent": [1.1, 1.5, 2.0, 3.0, 4.0],
}
_LONGEST_INSPECTED = 64


class _Panel:
    """Controls above a report and a picture, which are redrawn whenever a control changes."""

    def __init__(self, controls: dict[str, Any]) -> None:
        self.controls = controls
        self.report, self.picture = w.HTML(), w.Image(layout={"max_width": "100%"})
        self.report.add_class("mathjax_ignore")
        self._adjusting = False
        for name, control in controls.items():
            control.description = name
            control.style.description_width = "140px"
            control.layout.width = "310px"
            control.observe(self._changed, "value")
        rows = w.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        self.widget = w.VBox([rows, self.report, w.Box([self.picture])])
        self.refresh()

    def _ipython_display_(self) -> None:
        display(self.widget)

    def _changed(self, change: Any) -> None:
        if not self._adjusting:
            self._adjusting = True
            try:
                self._adjust(change["owner"].description)
            finally:
                self._adjusting = False
            self.refresh()

    def refresh(self) -> None:
        figure = Figure(layout="constrained", dpi=80)
        try:
            self.report.value = self._draw(figure)
        except InputError as error:
            self.report.value = _text(str(error), "b")
            self.picture.layout.display = "none"
            return
        image = io.BytesIO()
        figure.savefig(image, format="png")
        self.picture.value, self.picture.layout.display = image.getvalue(), None

    def _adjust(self, changed: str) -> None:
        """Bring the other controls into line with the one that changed."""

    def _draw(self, figure: Figure) -> str:
        raise NotImplementedError


class AblationPanel(_Panel):
    """Choose a corpus and components, and compare the run with plain MBDP-1."""

    def __init__(self, corpora: Mapping[str, Corpus]) -> None:
        self._corpora = corpora
        self._plain = lru_cache(None)(lambda name: _summary("mbdp1", corpora[name], "mbdp1"))
        controls = {"corpus": w.Dropdown(options=list(corpora))}
        controls["algorithm"] = w.Dropdown(options=_MODELS)
        for name, value in MBDP.defaults().items():
            if name in _MENUS:
                controls[name] = w.Dropdown(options=list(map(str, _MENUS[name])), value=str(value))
            elif isinstance(value, bool) and name != "compiled":
                controls[name] = w.Checkbox(value)
        super().__init__(controls)

    def _adjust(self, changed: str) -> None:
        if changed == "algorithm":
            for name, value in ALGORITHMS[self.controls["algorithm"].value].defaults().items():
                if name in _MENUS:
                    self.controls[name].value = str(value)
                elif name in self.controls:
                    self.controls[name].value = value

    def _draw(self, figure: Figure) -> str:
        values = {name: control.value for name, control in self.controls.items()}
        name, algorithm = values.pop("corpus"), values.pop("algorithm")
        values = {key: parse_value(str(value)) for key, value in values.items()}
        text, defaults = self._corpora[name], ALGORITHMS[algorithm].defaults()
        options = {key: value for key, value in values.items() if value != defaults[key]}
        label = "this run" if options or algorithm == "mbdp1" else algorithm
        before, after = self._plain(name), _summary(label, text, algorithm, **options)
        scores, curves = (pd.concat([before[i], after[i]]) for i in (0, 1))

        shown = ["precision", "recall", "lexicon_precision"] if text.segmented else ["word_length"]
        figure.set_size_inches(11, 3.2)
        for ax, score in zip(figure.subplots(1, len(shown), squeeze=False)[0], shown):
            plots.curves(curves, score, ax, legend=False)
        figure.axes[0].legend(loc="lower right")
        if name == "sample":
            figure.suptitle(SYNTHETIC)

        source = f"mbdp.load({name!r})" if name in NAMES else "text"
        arguments = [source, repr(algorithm), *(f"{k}={v!r}" for k, v in options.items())]
        return (
            _table(scores)
            + _words("Words gained", after[2], before[2])
            + _words("Words lost", before[2], after[2])
            + _text(f"mbdp.segment({', '.join(arguments)})", "pre")
        )


class Inspector(_Panel):
    """Stop a learner after some utterances, and see how it would segment one more."""

    def __init__(self, text: Corpus, utterance: str = "") -> None:
        self._text = text
        self._learner = lru_cache(8)(self._learn)
        heard = w.IntSlider(min(2000, len(text)), 0, len(text), continuous_update=False)
        controls = {"algorithm": w.Dropdown(options=_MODELS), "heard": heard}
        controls["pick"] = w.Dropdown(options=self._upcoming(heard.value), value=None)
        first = utterance or controls["pick"].options[0]
        controls["utterance"] = w.Text(first, continuous_update=False)
        super().__init__(controls)

    def _upcoming(self, heard: int) -> list[str]:
        upcoming = self._text[min(heard, max(len(self._text) - 20, 0)) :][:20]
        return list(dict.fromkeys(" ".join(u[:_LONGEST_INSPECTED]) for u in upcoming))

    def _learn(self, algorithm: str, heard: int) -> Any:
        made = learner(algorithm, self._text.alphabet)
        made.learn(self._text[:heard])
        return made

    def _adjust(self, changed: str) -> None:
        pick = self.controls["pick"]
        if changed == "heard":
            pick.options, pick.value = self._upcoming(self.controls["heard"].value), None
        elif changed == "pick" and pick.value:
            self.controls["utterance"].value = pick.value

    def _draw(self, figure: Figure) -> str:
        made = self._learner(self.controls["algorithm"].value, self.controls["heard"].value)
        utterance = read_utterance(self.controls["utterance"].value, made.alphabet)
        if not 0 < len(utterance) <= _LONGEST_INSPECTED:
            raise InputError(f"Type an utterance of 1 to {_LONGEST_INSPECTED} symbols.")
        if unknown := [symbol for symbol in utterance if symbol not in made.alphabet]:
            alphabet = " ".join(sorted(made.alphabet)[:100])
            raise InputError(f"{unknown[0]!r} is not a symbol of this corpus. Some are: {alphabet}")
        figure.set_size_inches(7.5, 5.2)
        plots.chart(utterance, made.model, figure.subplots())
        if self._text.name == "sample":
            figure.suptitle(SYNTHETIC, fontsize="small")
        best = [words for _, words in best_segmentations(utterance, made.model, 5)]
        answer = _text(spell(made.step(utterance, learn=False)), "code")
        return _table(tables.terms(best, made.model)) + f"The learner's answer: {answer}"


def _summary(label: str, text: Corpus, algorithm: str, **options: Any) -> tuple[Any, Any, Any]:
    run = {label: segment(text, algorithm, **options)}
    return tables.scores(run, text), tables.curves(run, text), run[label].lexicon()


def _text(text: str, tag: str) -> str:
    return f"<{tag}>{html.escape(text)}</{tag}>"


def _table(table: pd.DataFrame) -> str:
    markup = table.to_html(float_format="{:.1f}".format, na_rep="undefined", border=0)
    return f'<div class="jp-RenderedHTMLCommon" style="line-height: 1.3">{markup}</div>'


def _words(title: str, has: Any, lacks: Any) -> str:
    words = [(word, count) for word, count in has.most_common() if word not in lacks]
    listed = ", ".join(f"{spell([word[:30]])} ({count})" for word, count in words[:12])
    return f"<div>{_text(f'{title}: {len(words):,}. ', 'b')}{_text(listed, 'code')}</div>"
