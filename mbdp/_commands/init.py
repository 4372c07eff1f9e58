"""`mbdp init`."""

from pathlib import Path

from .._base.errors import InputError
from .._base.files import SHIPPED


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
