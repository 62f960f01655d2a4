"""The signals that stop a run. Each unwinds the program, so that workers end and no temporary file is left."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Stopped(KeyboardInterrupt):
    """`status` is the one that a shell gives a process which this signal ends."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.status = 128 + number


@contextmanager
def ending_on_signals() -> Iterator[None]:
    """For the whole life of the process. A signal that the caller ignores, as `nohup` does, stays ignored."""
    stops: list[Stopped] = []

    def stop(number: int, frame: object) -> None:
        stops.append(Stopped(number))
        sys.unraisablehook = lambda unraisable: None
        if hasattr(signal, "alarm"):  # A library that is being loaded may swallow the exception, so it comes again.
            signal.signal(signal.SIGALRM, stop)
            signal.alarm(1)
        if not isinstance(sys.exception(), Stopped):  # Else it would break into the cleaning up.
            raise stops[0]

    for number in STOP_SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, stop)
    try:
        yield
    finally:
        if stops:  # Python's own way out waits for the pool of the killed workers, and can hang or fail there.
            with suppress(OSError, ValueError, AttributeError):
                sys.stdout.flush()
                sys.stderr.flush()
            os._exit(stops[0].status)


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
