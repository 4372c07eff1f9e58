"""`mbdp init`."""

from pathlib import Path

from .._base.errors import InputError
from .._base.files import SHIPPED

_PATTERNS = ["*.ipynb", "*.md", "templates/*.ipynb", "learners/*.py"]


def copy_notebooks(folder: Path) -> None:
    """Copy the notebooks, learners and grids. Nothing is written if a changed copy is there."""
    notebooks = SHIPPED / "notebooks"
    sources = [path for pattern in _PATTERNS for path in notebooks.glob(pattern)]
    copies = {folder / path.relative_to(notebooks): path for path in sources}
    copies |= {folder / "grids" / path.name: path for path in SHIPPED.glob("grids/*.yml")}
    # In a checkout, the grids stand beside notebooks/, and here they are inside it.
    contents = {
        copy: source.read_bytes().replace(b"../notebooks/learners/", b"../learners/")
        if source.suffix == ".yml"
        else source.read_bytes()
        for copy, source in copies.items()
    }
    for copy, content in sorted(contents.items()):
        if copy.exists() and copy.read_bytes() != content:
            raise InputError(f"{copy} exists and differs; move it, or choose another folder")
    for copy, content in contents.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(content)
