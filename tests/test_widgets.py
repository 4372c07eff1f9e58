"""The widgets' callbacks as plain functions. test_browser.py moves the real controls."""

import html
import re

import pytest

import mbdp
from mbdp.widgets import AblationPanel, Inspector


def test_the_panels_call_repeats_its_run(sample):
    panel = AblationPanel({"sample": sample})
    picture = panel.picture.value
    assert "Words gained: 0" in panel.report.value
    panel.controls["length_mode"].value = "3"
    panel.controls["count_boundaries"].value = True
    call = html.unescape(re.search("<pre>(.*)</pre>", panel.report.value)[1])
    found = eval(call)
    assert found == mbdp.segment(sample, length_mode=3, count_boundaries=True)
    assert (
        f"<td>{100 * mbdp.evaluate(found, sample)['token_fscore']:.1f}</td>" in panel.report.value
    )
    gained = set(found.lexicon()) - set(mbdp.segment(sample).lexicon())
    assert f"Words gained: {len(gained)}." in panel.report.value and panel.picture.value != picture


def test_choosing_an_algorithm_sets_its_components(sample):
    panel = AblationPanel({"sample": sample})
    panel.controls["algorithm"].value = "mbdp2"
    assert html.escape("mbdp.load('sample'), 'mbdp2')") in panel.report.value


@pytest.mark.parametrize("algorithm", ["mbdp1", "mbdp2"])
def test_the_inspector_shows_the_learners_choice(sample, algorithm):
    inspector = Inspector(sample)
    inspector.controls["algorithm"].value = algorithm
    inspector.controls["heard"].value = 900
    inspector.controls["pick"].value = max(inspector.controls["pick"].options, key=len)
    learner = mbdp.learner(algorithm, sample.alphabet)
    learner.learn(sample[:900])
    first = re.search(r"answer: <code>(.*)</code>", inspector.report.value)[1]
    assert html.unescape(first) == mbdp.spell(learner.step(inspector.controls["pick"].value))


@pytest.mark.parametrize("typed, message", [("dOx", "is not a symbol"), (" ", "Type an utterance")])
def test_the_inspector_explains_what_it_cannot_read(sample, typed, message):
    inspector = Inspector(sample)
    inspector.controls["utterance"].value = typed
    assert message in inspector.report.value and inspector.picture.layout.display == "none"


def test_users_text_stays_text():
    text = mbdp.load(["<i>$\\x$", "<i>$\\x$<i>"]).unsegmented()
    inspector, panel = Inspector(text), AblationPanel({"<i>": text})
    inspector.controls["heard"].value = 0
    assert "&lt;i&gt;" in inspector.report.value
    assert "<i>" not in inspector.report.value + panel.report.value
