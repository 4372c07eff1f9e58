"""The committed notebooks, through nbval, with their exercises' solutions run after them."""

import os
import subprocess
import sys

import nbformat
import pytest
import stored
from conftest import INPUTS, ROOT, command, real

from mbdp._text.datasets import REAL

NOTEBOOKS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def without_corpora(folder):
    return os.environ | {"MBDP_DATA": str(folder), "MBDP_CACHE": str(folder)}


@pytest.mark.parametrize(
    "path", sorted(NOTEBOOKS, key=lambda path: path.name[:2] != "07"), ids=lambda path: path.stem
)
def test_stored_outputs_and_solutions(path, tmp_path):
    """On the real corpora if they are all here, and otherwise on the sample."""
    is_real = all(map(real, REAL))
    notebook = stored.with_solutions(path) if is_real else stored.on_sample(path)
    nbformat.write(notebook, tmp_path / path.name)
    line = [sys.executable, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", path.name]
    env = os.environ if is_real else without_corpora(tmp_path)
    result = subprocess.run(line, cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")
    cells = len(stored.code_cells(notebook))
    assert result.returncode == 0 and f"{cells} passed" in result.stdout, result.stdout


@every_notebook
def test_is_committed_whole(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert code[0].metadata.tags == ["parameters"]
    assert code[1].outputs[0].data["text/plain"] == "Corpus: br, 9,790 utterances."
    assert not [o for cell in code for o in cell.outputs if o.get("name") == "stderr"]
    assert "## Summary" in notebook.cells[-1].source and 2 <= len(stored.solutions(notebook)) <= 3
    for following in NOTEBOOKS[NOTEBOOKS.index(path) + 1 :][:1]:
        assert f"({following.name})" in notebook.cells[-1].source


@pytest.mark.slow
def test_the_stand_in_is_announced(tmp_path):
    process = command("run", "--only", "05", cwd=tmp_path, env=without_corpora(tmp_path))
    assert process.returncode == 0 and "do not reproduce the paper" in process.stderr
    assert "do not reproduce the paper" in (tmp_path / "results/05_evaluation.ipynb").read_text(
        "utf-8"
    )
    assert len(list(tmp_path.glob("results/figures/figure_[345].png"))) == 3
    assert not (tmp_path / "results/tables/05_claims.csv").exists()


@pytest.mark.slow
def test_every_notebook_runs_on_two_lines_with_no_gold_words(tmp_path):
    corpus = ["--corpus", INPUTS / "prepared.txt", "--format", "prepared"]
    assert command("run", "--corpus", "sample", "--only", "09", "--out", tmp_path).returncode == 0
    assert (tmp_path / "tables" / "09_errors.csv").exists()
    process = command("run", *corpus, "--out", tmp_path)
    assert process.returncode == 0, process.stderr
    assert not (tmp_path / "tables" / "09_errors.csv").exists()  # it was the other corpus's
    for path in NOTEBOOKS:
        assert "It has no gold word boundaries" in (tmp_path / path.name).read_text("utf-8")
