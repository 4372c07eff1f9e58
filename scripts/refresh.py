"""Execute the notebooks on the real corpora, and store their outputs and figures in the checkout.

Name notebooks by number to refresh only those.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

import mbdp

ROOT = Path(__file__).parents[1]
WIDGET = "application/vnd.jupyter.widget-view+json"


def tidy(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """Drop what belongs to one run: its parameters, its timings and its live widgets."""
    cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.get("tags", [])]
    notebook.cells = cells
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
    for count, cell in enumerate((c for c in cells if c.cell_type == "code"), 1):
        cell.execution_count = count
        outputs, cell.outputs = cell.outputs, []
        for output in outputs:
            if "execution_count" in output:
                output.execution_count = count
            if "name" in output and cell.outputs and cell.outputs[-1].get("name") == output.name:
                cell.outputs[-1].text += output.text  # where a stream is cut depends on timing
            elif WIDGET not in output.get("data", {}):
                cell.outputs.append(output)
    return notebook


def main(numbers: list[str]) -> None:
    for name in "br", "sesotho", "brent-large":
        mbdp.load(name)
    with tempfile.TemporaryDirectory() as out:
        only = [f"--only={number}" for number in numbers]
        subprocess.run([sys.executable, "-m", "mbdp", "run", "--out", out, *only], check=True)
        for path in Path(out).glob("*.ipynb"):
            nbformat.write(tidy(nbformat.read(path, 4)), ROOT / "notebooks" / path.name)
        if not numbers:
            shutil.rmtree(ROOT / "figures")
        shutil.copytree(Path(out, "figures"), ROOT / "figures", dirs_exist_ok=True)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (mbdp.InputError, subprocess.CalledProcessError) as error:
        sys.exit(f"not refreshed: {error}")
