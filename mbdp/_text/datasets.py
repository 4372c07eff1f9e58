"""Finding the named corpora: in MBDP_DATA, then in the cache, then by download."""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

import platformdirs

from .._base.errors import InputError
from .._base.files import INSTALLED, SHIPPED

COMMIT = "7dbbc4a2dfe71f2c34ae416d8801b20721ad7a9e"
SOURCE = f"https://raw.githubusercontent.com/dan-blanchard/PHOCUS/{COMMIT}/corpora/"
TIMEOUT_SECONDS = 10


class Dataset(NamedTuple):
    file: str
    sha256: str


REAL = {
    "br": Dataset(
        "br-old-gold.txt", "b76e44c4270cb80e4c1a509fbb9781f077af4a47fec9f2d014b51b044d6c7c99"
    ),
    "sesotho": Dataset(
        "sesotho-word-gold.txt", "c3eb900ebc76e64126ff9c5a003c27e86b6ea26c375137a3ddd69648f436c7c9"
    ),
    "brent-large": Dataset(
        "engbrent-pho.txt", "874ad2f7229527f0cd0b515e421ea94db141a83ac4c03e2dda1386b3c2647db2"
    ),
}
NAMES = (*REAL, "sample")
SYNTHETIC = "sample is synthetic and model-written, so these results do not reproduce the paper."


class Unavailable(InputError):
    """A named corpus is not on this machine and could not be downloaded."""


def cache_folder() -> Path:
    if folder := os.environ.get("MBDP_CACHE"):
        return Path(folder).expanduser()
    return platformdirs.user_cache_path("mbdp") if INSTALLED else SHIPPED / "data" / "downloads"


def locate(name: str) -> Path:
    """The checked file of a named corpus."""
    if name == "sample":
        return SHIPPED / "data" / "sample.txt"
    file, sha256 = REAL[name]
    for folder in filter(None, [os.environ.get("MBDP_DATA"), cache_folder()]):
        path = Path(str(folder)).expanduser() / file
        if path.is_file():
            if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
                raise InputError(f"{path} is damaged: its checksum is wrong; replace or delete it")
            return path
    missing = f"the corpus {name} ({file}) is not in MBDP_DATA or the cache"
    if os.environ.get("MBDP_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        raise Unavailable(f"{missing}, and MBDP_OFFLINE forbids downloading it")

    import pooch

    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
    try:  # pooch checks a temporary file before moving it into place
        return Path(pooch.retrieve(SOURCE + file, sha256, file, cache_folder(), None, downloader))
    except ValueError:
        raise Unavailable(f"{missing}, and the download was damaged: wrong checksum") from None
    except OSError as error:
        raise Unavailable(f"{missing}, and the download failed ({type(error).__name__})") from None
