"""What a method is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ucalc.diagnostics import Diagnostic
from ucalc.methods.figures import Figures
from ucalc.methods.linearisation import Linearisation
from ucalc.model.measurement import Measurement
from ucalc.schema.section import Section
from ucalc.statistics.arrays import Array

Progress = Callable[[int, int | None], None]
"""Is told how much is done, and how much there is to do where that is known."""


class Outcome(NamedTuple):
    """The figures of each output. `correlations` is the matrix between them, where the method defines one."""

    figures: list[Figures]
    correlations: Array | None
    diagnostics: list[Diagnostic]


def _no_progress(done: int, total: int | None) -> None:
    return None


class Run(NamedTuple):
    """How to run a method. `options` are its own settings.

    A study that reads only the estimate and the interval is not `in_full`, and the method may leave out its checks
    and its table.
    """

    options: Any = None
    progress: Progress = _no_progress
    threads: int = 1
    in_full: bool = True


def _as_given(measurement: Measurement, options: Any) -> Measurement:
    return measurement


def centred(measurement: Measurement, options: Any) -> Measurement:
    """Prepares a measurement for a method that goes by the limits of a row, and not by its estimate."""
    return measurement.centred()


@dataclass(frozen=True)
class Method:
    """`evaluate` takes a measurement that `prepare` has passed.

    `expand` gives U from a Linearisation and the options, for any number of runs and outputs at once. A method
    that needs more than the sensitivities has none, and studies run it one measurement at a time. One that
    `draws` random trials needs no derivatives, and has the options `trials` and `seed`.
    """

    name: str
    summary: str
    evaluate: Callable[[Measurement, Run], Outcome]
    expand: Callable[[Linearisation, Any], Array | None] | None = None
    options: type[Section] | None = None
    prepare: Callable[[Measurement, Any], Measurement] = _as_given
    draws: bool = False
