"""`map`, on several processes."""

import gc
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")

FORKS = sys.platform == "linux"
"""Whether a worker starts as a copy of this process. Elsewhere it loads all afresh, and its task must be pickled."""
_MOST_PROCESSES = 61  # Windows can wait for no more.
# A worker takes items in chunks: about so many chunks each, so that all end together, and none longer than this.
_CHUNKS_A_WORKER, _LONGEST_CHUNK = 8, 25

_task: Callable[[Any], Any]  # That of a worker.


def _start_worker(task: Callable[[Any], Any]) -> None:
    global _task
    _task = task
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()


def _work(item: Any) -> Any:
    return _task(item)


def in_processes(task: Callable[[Item], Answer], items: Sequence[Item], workers: int) -> Iterator[Answer]:
    """The answers in the order of the items. If a worker dies, this process does what is left."""
    if workers < 2 or len(items) < 2:
        yield from map(task, items)
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    chunk = min(max(len(items) // (_CHUNKS_A_WORKER * workers), 1), _LONGEST_CHUNK)
    context = multiprocessing.get_context("fork" if FORKS else None)
    pool = ProcessPoolExecutor(min(workers, len(items), _MOST_PROCESSES), context, _start_worker, (task,))
    done = 0
    try:
        for answer in pool.map(_work, items, chunksize=chunk):
            done += 1
            yield answer
    except BrokenProcessPool:
        yield from map(task, items[done:])
    finally:
        pool.shutdown(wait=done == len(items), cancel_futures=True)
        for child in multiprocessing.active_children():
            child.terminate()
