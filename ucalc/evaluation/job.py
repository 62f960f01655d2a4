"""A model together with what is asked of it."""

from dataclasses import dataclass, replace
from functools import cached_property

from ucalc.diagnostics import Diagnostic, Refusal
from ucalc.evaluation.settings import Settings
from ucalc.methods.method import Method, Run
from ucalc.methods.registry import METHODS, find_method, read_options
from ucalc.model.measurement import Measurement, coverage_of
from ucalc.model.model import Model
from ucalc.model.overrides import Moved, Point
from ucalc.model.points import targets_of
from ucalc.schema.section import Section


@dataclass(frozen=True, kw_only=True)
class Job:
    """`options` are those that the file states, by method. A budget without points has one with no label."""

    model: Model
    settings: Settings
    method: Method
    options: dict[str, Section]
    points: list[Point]

    def run(self, method: Method) -> Run:
        run = Run(self._options_of(method), threads=self.settings.threads)
        return run._replace(progress=self.settings.progress) if self.settings.progress else run

    def under(self, method: str | None) -> "Job":
        """The same job with a method that is asked for by name."""
        return make_job(self.model, replace(self.settings, method=method), self.points)

    @property
    def may_change_method(self) -> bool:
        """Whether `gum` is only the default. A validation tests first order, and ISO 11929 is of first order."""
        specs = self.model.spec.outputs.values()
        needs_first_order = any(spec.detection or (spec.require and spec.require.validated) for spec in specs)
        return not (self.settings.method or self.model.spec.method or self.settings.validate or needs_first_order)

    def is_stopped_by(self, diagnostic: Diagnostic) -> bool:
        """Whether a message is a refusal that stands, whatever the other points give."""
        if not isinstance(diagnostic, Refusal) or diagnostic.needs_all_points:
            return False
        return not (self.settings.is_draft or self.model.allows(diagnostic))

    def _options_of(self, method: Method) -> Section | None:
        if method.options is None:
            return None
        options = self.options.get(method.name) or method.options.model_construct()
        trials, seed = self.settings.trials, self.settings.seed
        if method.draws and trials:
            options = options.model_copy(update={"trials": None if trials == "auto" else trials})
        if method.draws and seed is not None:
            options = options.model_copy(update={"seed": seed})
        return options

    @cached_property
    def varied_constants(self) -> list[str]:
        """Those that some point sets, unless the settings set them for all."""
        varied = {key for point in self.points for key, _ in point.overrides} - dict(self.settings.overrides).keys()
        return [name for name in self.model.chain.top.constants if name in varied]

    def left_out(self) -> list[str]:
        """What the budget's own points set, and neither those that replace them nor the settings do."""
        given = targets_of(self.model.spec, self.settings.overrides)
        return [name for name in self.model.left_out if name not in given]

    def measurement(self, point: Point, moved: Moved | None = None) -> Measurement:
        """With an input `moved`, it is a probe of how the result responds."""
        settings, all_moved = self.settings, (*point.moved, moved) if moved else point.moved
        overrides = point.overrides + settings.overrides
        measurement = self.model.measurement(overrides, self.varied_constants, all_moved, is_probe=moved is not None)
        if settings.k is None and settings.probability is None:
            return measurement
        stated = measurement.coverage
        coverage = coverage_of(settings.k, settings.probability, stated.distribution, stated.at)
        return replace(measurement, coverage=coverage)


def make_job(model: Model, settings: Settings, points: list[Point] | None = None) -> Job:
    """The file's own method and options are checked even where the settings choose another method."""
    options = read_options(model.spec.options)
    own = METHODS["gum"] if model.spec.method is None else find_method(model.spec.method)
    method = METHODS[settings.method] if settings.method else own
    points = points or model.points or [Point(None)]
    return Job(model=model, settings=settings, method=method, options=options, points=points)
