"""`map`, on several processes."""

import gc
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from ucalc.signals import STOP_SIGNALS, uninterrupted

Item = TypeVar("Item")
Answer = TypeVar("Answer")

FORKS = sys.platform == "linux"
"""Whether a worker starts as a copy of this process. Elsewhere it loads all afresh, and its task must be pickled."""
_MOST_PROCESSES = 61  # Windows can wait for no more.
# A worker takes items in chunks: about so many chunks each, so that all end together, and none longer than this.
_CHUNKS_A_WORKER, _LONGEST_CHUNK = 8, 25

_task: Callable[[Any], Any]  # That of a worker.


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers."""
    import multiprocessing

    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _start_worker(task: Callable[[Any], Any]) -> None:
    global _task
    _task = task
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.freeze()


def _work(items: Sequence[Any]) -> list[Any]:
    return [_task(item) for item in items]


def in_processes(task: Callable[[Item], Answer], items: Sequence[Item], workers: int) -> Iterator[Answer]:
    """The answers in the order of the items. If a worker dies, this process does what is left."""
    if workers < 2 or len(items) < 2:
        yield from map(task, items)
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    size = min(max(len(items) // (_CHUNKS_A_WORKER * workers), 1), _LONGEST_CHUNK)
    context = multiprocessing.get_context("fork" if FORKS else None)
    pool = ProcessPoolExecutor(min(workers, len(items), _MOST_PROCESSES), context, _start_worker, (task,))
    others, done = set(multiprocessing.active_children()), 0
    try:
        with uninterrupted():  # Until a worker has its own handlers, it would take a signal for its parent's.
            chunks = deque(pool.submit(_work, items[start : start + size]) for start in range(0, len(items), size))
        while chunks:
            for answer in chunks.popleft().result():
                done += 1
                yield answer
    except BrokenProcessPool:
        yield from map(task, items[done:])
    finally:
        # No chunk is cancelled: the pool fails on one that is, when it finds its workers gone.
        with uninterrupted():
            for child in set(multiprocessing.active_children()) - others if done < len(items) else ():
                child.kill()
        pool.shutdown(wait=done == len(items))
