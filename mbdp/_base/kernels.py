"""Executing a notebook through papermill. Text goes in and comes out, so no disk is shared."""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import nbformat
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

    report: ClassVar[list[Callable[[Any], None]]] = []  # each is given the kernel's process
    environment: ClassVar[dict[str, str]] = {}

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

    async def start_kernel(self, **settings: Any) -> None:  # type: ignore[override]
        await super().start_kernel(**settings | {"env": os.environ | self.environment})
        for report in self.report:
            report(self.provisioner.process)  # type: ignore[union-attr]

    async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
        await super().cleanup_resources(restart)
        self._sockets.cleanup()


class Kernels:
    """Notebooks that run side by side, each in a thread of the caller's, and can all be stopped."""

    def __init__(self, **environment: str) -> None:
        self.stopped, self._environment = False, environment
        self._processes: set[Any] = set()

    def stop(self) -> None:
        self.stopped = True
        for process in list(self._processes):
            process.kill()

    def execute(self, notebook: str, parameters: dict[str, Any]) -> tuple[str, str]:
        """The executed notebook as far as it got, and the error that stopped it, if any."""
        processes, live = [], []

        def started(process: Any) -> None:
            processes.append(process)
            self._processes.add(process)
            if self.stopped:
                process.kill()

        settings = {"report": [started], "environment": self._environment}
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
                    kernel_manager_class=type("Manager", (_ThisPython,), settings),
                    on_notebook_start=lambda notebook: live.append(notebook),
                )
            except papermill.PapermillExecutionError as failure:
                error = f"{failure.ename}: {failure.evalue}"
            except RuntimeError as failure:  # the kernel died, or never started
                error = f"{type(failure).__name__}: {failure}"
                if live:  # papermill saved nothing
                    return nbformat.writes(live[0]), error
            finally:
                self._processes.difference_update(processes)
            return path.read_text("utf-8"), error
