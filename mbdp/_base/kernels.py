"""Executing a notebook through papermill. Text goes in and comes out, so no disk is shared."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

# Collecting garbage less often shortens the imports that a small run mostly consists of.
_LAUNCH = (
    "import gc, runpy; gc.set_threshold(200_000);"
    "runpy.run_module('ipykernel_launcher', run_name='__main__')"
)


class _ThisPython(AsyncKernelManager):
    """A kernel of the running interpreter, whatever else is registered under its name."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._sockets = tempfile.TemporaryDirectory(prefix="mbdp-")
        if os.name == "posix" and len(self._sockets.name) < 80:
            # Kernels that start together can race for a TCP port.
            self.transport, self.ip = "ipc", os.path.join(self._sockets.name, "kernel")

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = [sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
        quiet = ["--HistoryManager.enabled=False", "--log-level=ERROR"]
        return KernelSpec(argv=launch + quiet, language="python")

    async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
        await super().cleanup_resources(restart)
        self._sockets.cleanup()


def execute(notebook: str, parameters: dict[str, Any]) -> tuple[str, str]:
    """The executed notebook as far as it got, and the error that stopped it, if any."""
    with tempfile.TemporaryDirectory(prefix="mbdp-") as folder:
        path, error = Path(folder, "notebook.ipynb"), ""
        path.write_text(notebook, "utf-8")
        try:
            papermill.execute_notebook(
                path,
                path,
                parameters,
                progress_bar=False,
                request_save_on_cell_execute=False,
                shutdown_kernel="immediate",
                kernel_manager_class=_ThisPython,
            )
        except papermill.PapermillExecutionError as failure:
            error = f"{failure.ename}: {failure.evalue}"
        except RuntimeError as failure:  # the kernel died, or never started
            error = f"{type(failure).__name__}: {failure}"
        return path.read_text("utf-8"), error
