"""A progress bar that appears only on a terminal, and only once the work has proved long."""

import sys
import threading
import time
from typing import Any, Self

PATIENCE_SECONDS = 1.5


class Progress:
    def __init__(self, total: int, unit: str) -> None:
        self._total, self._unit = total, unit
        self._bar: Any = None
        self._due = time.monotonic() + PATIENCE_SECONDS

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def show(self, done: int) -> None:
        if self._bar is not None:
            self._bar.update(min(done, self._total) - self._bar.n)
        elif done and time.monotonic() > self._due:
            self._due = float("inf")
            in_front = threading.current_thread() is threading.main_thread()
            if in_front and sys.stderr and sys.stderr.isatty():
                from tqdm import tqdm

                looks = {"unit": self._unit, "unit_scale": True, "leave": False}
                self._bar = tqdm(total=self._total, initial=done, **looks)
