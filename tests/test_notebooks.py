"""The committed notebooks, through nbval, with their exercises' solutions run after them."""

import os
import re
import subprocess
import sys

import nbformat
import pytest
from conftest import INPUTS, ROOT, command, real

NOTEBOOKS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
OTHER_CORPORA = {
    "06": ["sesotho"],
    "07": ["sesotho"],
    "08": ["sesotho", "brent-large"],
    "09": ["sesotho"],
}
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def solutions(notebook):
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.findall(r"<summary>Solution</summary>\s*```python\n(.*?)```", prose, re.DOTALL)


def missing(path):
    return [name for name in ["br", *OTHER_CORPORA.get(path.name[:2], [])] if not real(name)]


def nbval(path, folder, mode):
    notebook = nbformat.read(path, 4)
    # nbval runs a cell that has no execution count, and fails it only if it raises.
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
    nbformat.write(notebook, folder / path.name)
    line = [sys.executable, "-m", "pytest", "-q", mode, "--nbval-current-env", path.name]
    result = subprocess.run(line, cwd=folder, capture_output=True, encoding="utf-8")
    cells = sum(cell.cell_type == "code" for cell in notebook.cells)
    assert result.returncode == 0 and f"{cells} passed" in result.stdout, result.stdout


@every_notebook
def test_stored_outputs_and_solutions(path, tmp_path):
    if missing(path):
        pytest.skip(f"the stored outputs need the corpus {', '.join(missing(path))}")
    nbval(path, tmp_path, "--nbval")


@every_notebook
def test_runs_without_the_real_corpora(path, tmp_path):
    if not missing(path):
        pytest.skip("the real corpora are here, so stored outputs are compared instead")
    nbval(path, tmp_path, "--nbval-lax")


@every_notebook
def test_is_committed_whole(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert code[0].metadata.tags == ["parameters"]
    assert code[1].outputs[0].data["text/plain"] == "Corpus: br, 9,790 utterances."
    assert not [o for cell in code for o in cell.outputs if o.get("name") == "stderr"]
    assert "## Summary" in notebook.cells[-1].source and 2 <= len(solutions(notebook)) <= 3
    for following in NOTEBOOKS[NOTEBOOKS.index(path) + 1 :][:1]:
        assert f"({following.name})" in notebook.cells[-1].source


def test_the_stand_in_is_announced(tmp_path):
    env = os.environ | {"MBDP_DATA": str(tmp_path), "MBDP_CACHE": str(tmp_path)}
    process = command("run", "--only", "05", cwd=tmp_path, env=env)
    assert process.returncode == 0 and "do not reproduce the paper" in process.stderr
    assert "do not reproduce the paper" in (tmp_path / "results/05_evaluation.ipynb").read_text(
        "utf-8"
    )
    assert len(list(tmp_path.glob("results/figures/figure_[345].png"))) == 3
    assert not (tmp_path / "results/tables/05_claims.csv").exists()


def test_every_notebook_runs_on_two_lines_with_no_gold_words(tmp_path):
    corpus = ["--corpus", INPUTS / "prepared.txt", "--format", "prepared"]
    assert command("run", "--corpus", "sample", "--only", "09", "--out", tmp_path).returncode == 0
    assert (tmp_path / "tables" / "09_errors.csv").exists()
    process = command("run", *corpus, "--out", tmp_path)
    assert process.returncode == 0, process.stderr
    assert not (tmp_path / "tables" / "09_errors.csv").exists()  # it was the other corpus's
    for path in NOTEBOOKS:
        assert "It has no gold word boundaries" in (tmp_path / path.name).read_text("utf-8")
