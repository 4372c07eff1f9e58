"""Results on the real corpus, against published figures and a separate implementation's."""

import pytest

import mbdp
from mbdp import published

TOKEN = ["token_precision", "token_recall", "token_fscore"]


def test_mbdp1_gives_the_published_scores(br):
    scores = mbdp.evaluate(mbdp.segment(br), br)
    for name, value in published.MBDP1_ON_BR.items():
        assert 100 * scores[name] == pytest.approx(value, abs=0.1)


def test_table_2(br):
    lines = mbdp.segment(br).lines()
    assert [row for row, line, text in published.TABLE_2 if lines[line - 1] != text] == [9790]


def test_the_ideal_case(br):
    learner = mbdp.MBDP(br.alphabet)
    learner.prime(br)
    assert mbdp.evaluate(learner.learn(br), br)["token_fscore"] > 0.98


@pytest.mark.parametrize(
    "algorithm, options, expected",
    [
        ("mbdp1", {"count_boundaries": True}, [68.5, 69.5, 69.0]),
        ("mbdp1", {"phonology": "uniform"}, [57.2, 65.1, 60.9]),
        ("incremental", {}, [67.2, 70.5, 68.8]),
        ("mi", {}, [52.2, 56.6, 54.3]),
        ("tp", {}, [42.8, 48.7, 45.6]),
        ("olivier", {}, [47.5, 37.8, 42.1]),
        ("lzw", {}, [24.4, 19.4, 21.6]),
    ],
)
def test_agreement_with_a_separate_implementation(br, algorithm, options, expected):
    scores = mbdp.evaluate(mbdp.segment(br, algorithm, **options), br)
    assert [100 * scores[name] for name in TOKEN] == pytest.approx(expected, abs=0.1)
