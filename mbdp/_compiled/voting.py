"""Running many compiled learners side by side, under one progress bar and one interrupt."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from .._base.files import cores
from .._text.corpus import Array
from .job import DONE, STOP, Job, new_watch


def count_votes(job: Job, voters: Sequence[Callable[[Job], None]]) -> Array:
    """At each symbol, how many voters end a word there. Each fills in a job of its own."""
    watches = [new_watch() for _ in voters]

    def ask(number: int) -> Array:
        own = job._replace(ends=job.ends.copy(), watch=watches[number])
        voters[number](own)
        return own.ends

    votes = job.ends * 0
    with ThreadPoolExecutor(cores()) as pool:
        for done, answer in enumerate([pool.submit(ask, i) for i in range(len(voters))]):
            while True:
                if job.watch[STOP]:
                    for watch in watches:
                        watch[STOP] = 1
                    pool.shutdown(cancel_futures=True)
                    return votes
                try:
                    votes += answer.result(timeout=0.05)
                    break
                except TimeoutError:
                    continue
            job.watch[DONE] = len(job.codes) * (done + 1) // len(voters)
    return votes
