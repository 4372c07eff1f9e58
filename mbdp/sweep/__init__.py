"""Parameter sweeps: one papermill execution of the template for each point of a grid."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .._base.errors import InputError, check_integer, notify
from .._base.files import SHIPPED, cores
from .._base.version import __version__
from . import _store
from ._grid import Point, read_grid
from ._store import read_results
from ._worker import pack, run_point, select

__all__ = ["read_results", "run_sweep", "select"]


def run_sweep(
    grid: str | Path, out: str | Path, *, jobs: int | None = None, scheduler: str | None = None
) -> Any:
    """Run the points of a grid file that have not finished in `out`, and return all its results.

    A run that fails does not raise: its row has the status "failed".
    """
    from tqdm.auto import tqdm

    if jobs is not None:
        check_integer("jobs", jobs, 1)
        if scheduler:
            raise InputError("give jobs or a scheduler, not both: a cluster has its own workers")
    points, out = read_grid(Path(grid)), Path(out)
    _store.check_folder(out)
    runs = {point.run: point for point in points}
    records = {run: record for run, p in runs.items() if (record := _store.finished(out, p))}
    if older := {str(record.get("mbdp_version")) for record in records.values()} - {__version__}:
        notify(f"reusing runs made by mbdp {', '.join(sorted(older))}; a new folder redoes them")
    waiting = [point for run, point in runs.items() if run not in records]
    _store.gather(out, points, records)
    with ExitStack() as stack:
        outcomes = _outcomes(waiting, jobs, scheduler, stack) if waiting else iter(())
        bar = stack.enter_context(tqdm(total=len(runs), initial=len(records), unit="run"))
        for point, outcome in outcomes:
            records[point.run] = _store.save(out, point, *outcome)
            _store.gather(out, points, records)
            bar.update()
    return read_results(out)


def _outcomes(
    points: list[Point], jobs: int | None, scheduler: str | None, stack: ExitStack
) -> Iterator[tuple[Point, tuple[str, Any, str]]]:
    """Start every run, and give their outcomes in the order that they end."""
    from ..algorithms import compile_first

    template = (SHIPPED / "notebooks" / "templates" / "one_run.ipynb").read_text("utf-8")
    corpora = {name: pack(text) for name, text in {p.text.name: p.text for p in points}.items()}
    completed: Callable[..., Any]
    if scheduler:
        pool, completed = _connect(scheduler)
        stack.callback(pool.close)
        # As a task, a corpus is sent once, and can be sent again if its worker is lost.
        corpora = {name: pool.submit(bytes, data, pure=False) for name, data in corpora.items()}
    else:
        compile_first({point.algorithm for point in points})
        pool, completed = ThreadPoolExecutor(jobs or cores()), as_completed
        stack.callback(pool.shutdown, cancel_futures=True)

    futures = {}
    for point in points:
        names = ("algorithm", "options", "seed", "size", "shuffle")
        parameters = {"corpus": point.source} | {name: getattr(point, name) for name in names}
        futures[pool.submit(run_point, template, corpora[point.text.name], parameters)] = point

    def outcome(future: Any) -> tuple[Point, tuple[str, Any, str]]:
        try:
            return futures[future], future.result()
        except CancelledError:
            raise InputError(f"lost the scheduler at {scheduler}; run again to resume") from None
        except Exception as error:  # a lost worker or a full disk fails this run alone
            return futures[future], (template, None, f"{type(error).__name__}: {error}")

    return map(outcome, completed(futures))


def _connect(address: str) -> tuple[Any, Callable[..., Any]]:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install mbdp with its extra, cluster") from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    if not client.nthreads():
        notify(f"the scheduler at {address} has no workers yet; waiting for one")
    return client, lambda futures: distributed.as_completed(futures, loop=client.loop)
