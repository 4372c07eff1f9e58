"""`mbdp run` and `mbdp init`."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tqdm import tqdm

from .._base.errors import InputError, check_name
from .._base.files import SHIPPED, cores, write_atomically
from .._base.kernels import execute
from .._learning.interface import check_lengths
from .._text import datasets
from .._text.sources import load, load_default
from ..algorithms import compile_first


def run_notebooks(
    corpus: str | None,
    reading: dict[str, str],
    out: Path,
    only: list[str] | None,
    folder: Path | None,
) -> None:
    """Execute the numbered notebooks. Executed copies, figures and tables go to `out`."""
    folder = folder or SHIPPED / "notebooks"
    notebooks = sorted(folder.glob("[0-9][0-9]_*.ipynb"))
    if not notebooks:
        raise InputError(f"{folder}: there are no numbered notebooks in it")
    if only:
        numbers = [number.zfill(2)[:2] for number in only]
        for number in numbers:
            check_name("notebook", number, [path.name[:2] for path in notebooks])
        notebooks = [path for path in notebooks if path.name[:2] in numbers]
    for path in notebooks:
        copy = out / path.name
        if copy.exists() and '"injected-parameters"' not in copy.read_text("utf-8", "replace"):
            raise InputError(f"{copy} is not the output of a run; choose another folder for --out")

    parameters = {"corpus": _choose_corpus(corpus, reading), "out": str(out.resolve())}
    out.mkdir(parents=True, exist_ok=True)
    print("Compiling the inner loops, unless they are cached.", file=sys.stderr)
    compile_first()

    def run(path: Path) -> str:
        if (out / path.name).exists():
            _remove_results(out, path.name[:2])
        executed, error = execute(path.read_text("utf-8"), parameters)
        write_atomically(out / path.name, executed)
        bar.write(f"{path.stem}: {'failed' if error else 'done'}", sys.stderr)
        bar.update()
        return error and f"{out / path.name} failed: {error}"

    pool = ThreadPoolExecutor(min(cores(), 4))
    with tqdm(total=len(notebooks), unit="notebook", disable=None) as bar:
        try:
            errors = list(filter(None, pool.map(run, notebooks)))
        finally:
            pool.shutdown(cancel_futures=True)
    if errors:
        raise InputError("; ".join(errors))
    print(f"The executed notebooks, figures and tables are in {out}")


def _remove_results(out: Path, number: str) -> None:
    """A notebook may write fewer files on this corpus than it did on the last one."""
    papers = ["figures/figure_[345].png"] if number == "05" else []
    for pattern in [f"figures/{number}_*.png", f"tables/{number}_*.csv", *papers]:
        for path in out.glob(pattern):
            path.unlink()


def _choose_corpus(corpus: str | None, reading: dict[str, str]) -> str | dict[str, str] | None:
    """Check the corpus before any kernel starts, and give it in the form a notebook takes."""
    if corpus == "-" or (corpus is None and reading):
        raise InputError("give --corpus a name, a file or a folder")
    text, fallback = load_default() if corpus is None else (load(corpus, **reading), "")
    check_lengths(text)
    print(f"Corpus {text.name}: {len(text):,} utterance(s).", file=sys.stderr)
    if text.name == "sample":
        print(fallback, datasets.SYNTHETIC, file=sys.stderr)
    if corpus is None:
        return None
    path = corpus if corpus in datasets.NAMES else os.path.abspath(os.path.expanduser(corpus))
    return {"path": path, **reading} if reading else path


def copy_notebooks(folder: Path) -> None:
    """Copy the notebooks and example grids. Nothing is written if a changed copy is there."""
    notebooks = SHIPPED / "notebooks"
    sources = [*notebooks.glob("*.ipynb"), *notebooks.glob("templates/*.ipynb")]
    copies = {folder / path.relative_to(notebooks): path for path in sources}
    copies |= {folder / "grids" / path.name: path for path in SHIPPED.glob("grids/*.yml")}
    for copy, source in sorted(copies.items()):
        if copy.exists() and copy.read_bytes() != source.read_bytes():
            raise InputError(f"{copy} exists and differs; move it, or choose another folder")
    for copy, source in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(source.read_bytes())
