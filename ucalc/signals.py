"""The signals that stop a run. Each unwinds the program, so that workers end and no temporary file is left."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Stopped(KeyboardInterrupt):
    """`status` is the one that a shell gives a process which this signal ends."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.status = 128 + number


def _stop(number: int, frame: object) -> NoReturn:
    """A second signal would break into the cleaning up."""
    for each in STOP_SIGNALS:
        signal.signal(each, lambda number, frame: None)
    raise Stopped(number)


def unwind_on_signals() -> None:
    """One that the caller ignores, as `nohup` does, stays ignored."""
    for number in STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _stop)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put these signals off until a few steps are done. Windows cannot."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
