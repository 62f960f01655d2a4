"""Charts drawn by matplotlib, for reports and `--plot`."""

import io
import math
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ticker import ScalarFormatter

from ucalc.diagnostics import Diagnostic
from ucalc.report.content.document import (
    Block,
    Chart,
    DensityChart,
    ErrorChart,
    ErrorPoint,
    IntervalChart,
    PlaneChart,
)
from ucalc.report.formats.glyphs import characters, missing_glyphs
from ucalc.report.formats.plain_text import shortened
from ucalc.report.formats.si import si_figures
from ucalc.report.formats.typography import Typography

_INK, _PALE, _CONTRAST = "#24567f", "#b8cde0", "#c0582b"
_DECISIONS = {
    None: (_INK, "o"), "pass": (_INK, "o"), "conditional pass": ("#b07500", "D"), "conditional fail": ("#a32e14", "v"),
    "fail": ("#a32e14", "s"),
}  # fmt: skip
_DOTS = {"dots": (_INK, 4), "specks": (_INK, 1.5), "cloud": (_PALE, 1.5)}
_SETTINGS: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"], "mathtext.fontset": "stix",
    "text.parse_math": True, "text.usetex": False, "svg.hashsalt": "ucalc", "svg.fonttype": "path", "font.size": 9.5,
    "axes.spines.top": False, "axes.spines.right": False, "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 9), "legend.frameon": False,
}  # fmt: skip


_LONGEST_LABEL = 48
_MOST_TICKS = 40
_IN_MATHEMATICS = re.compile("[A-Za-z0-9Α-Ωα-ω,]*")
_MATHEMATICS = {"italic": r"\mathit{{{}}}", "subscript": r"_{{\mathrm{{{}}}}}", "index": "_{{{}}}"}
Label = Callable[[str], str]


def _undrawn(letters: Iterable[str]) -> list[str]:
    fonts = [get_font(findfont(FontProperties(family=family))) for family in _SETTINGS["font.family"]]
    return [each for each in letters if not any(font.get_char_index(ord(each)) for font in fonts)]


def _label(typography: Typography, text: str) -> str:
    """Only symbols of plain letters go to matplotlib as mathematics, and only beside text that cannot open any."""
    pieces = typography.pieces(text)
    symbols, words = (
        "".join(each.text for each in pieces if (each.style in _MATHEMATICS) == is_symbol)
        for is_symbol in (True, False)
    )
    if not _IN_MATHEMATICS.fullmatch(symbols) or len(text) > _LONGEST_LABEL or set(words) & set("$\\"):
        return shortened(text, _LONGEST_LABEL).replace("$", r"\$")
    marked = (
        f"${_MATHEMATICS[each.style].format(each.text)}$" if each.style in _MATHEMATICS else each.text
        for each in pieces
    )
    return "".join(marked).replace("$$", "")


class _SiTicks(ScalarFormatter):
    """Whole values in groups of digits, with no offset. A power of ten stands at the end of the axis."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return si_figures(super().__call__(x, pos))

    def get_offset(self) -> str:
        return si_figures(super().get_offset()).removeprefix("1").strip()


def _density(axes: Axes, chart: DensityChart, label: Label) -> None:
    edges, masses = chart.density
    heights = [mass / (edges[1] - edges[0] or 1) for mass in masses]
    axes.stairs(heights, edges, fill=True, color=_PALE)
    axes.stairs(heights, edges, color=_INK, linewidth=0.8)
    axes.vlines(
        chart.interval, 0, max(heights) * 1.05, colors=_CONTRAST, linestyles="dashed", linewidth=1, label="interval"
    )
    axes.set(xlabel=label(chart.label), ylabel="probability density", yticks=[])
    axes.locator_params(axis="x", nbins=6)
    axes.legend(loc="upper right")


def _interval_list(axes: Axes, chart: IntervalChart, label: Label) -> None:
    """Methods or budgets, listed downward."""
    names = [label(name) for name, _, _ in chart.items]
    for position, (_, estimate, ends) in enumerate(chart.items):
        if ends:
            axes.plot(ends, [position, position], "-|", color=_INK, markersize=7)
        axes.plot([estimate], [position], "o", color=_INK, markersize=4)
    axes.set_yticks(range(len(names)), names)
    axes.set(ylim=(len(names) - 0.5, -0.5), xlabel=label(chart.label))
    axes.locator_params(axis="x", nbins=6)


def _intervals(axes: Axes, chart: IntervalChart, label: Label) -> None:
    """A comparison has its participants along the x axis, as is usual."""
    if chart.band is None:
        _interval_list(axes, chart, label)
        return
    names = [label(name) for name, _, _ in chart.items]
    for position, (_, estimate, ends) in enumerate(chart.items):
        if ends:
            axes.plot([position, position], ends, "-_", color=_INK, markersize=7)
        axes.plot([position], [estimate], "o", color=_INK, markersize=4)
    reference, band = chart.band
    axes.axhline(reference, color=_CONTRAST, linewidth=1, label="reference value")
    if band:
        axes.axhspan(*band, color=_CONTRAST, alpha=0.15, linewidth=0, label="its interval")
    is_crowded = sum(len(name) for name, _, _ in chart.items) > 60
    axes.set_xticks(range(len(names)), names, rotation=90 if is_crowded else 0, fontsize=min(8.5, 400 / len(names)))
    axes.set(xlim=(-0.6, len(names) - 0.4), ylabel=label(chart.label))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _label_decades(axis: Axis) -> None:
    axis.set_major_formatter(lambda value, _: si_figures(f"{value:g}"))
    axis.set_minor_formatter("")


def _plane(axes: Axes, chart: PlaneChart, label: Label) -> None:
    looks = cycle([(_CONTRAST, "--"), ("#3d8b5f", "-"), (_INK, "-")])
    for series in chart.series:
        name, kind = label(series.name), series.kind
        x, y = zip(*series.path, strict=True)
        if kind == "band":
            axes.fill(x, y, color=_PALE, linewidth=0, label=name)
        elif kind in _DOTS:
            axes.plot(x, y, "o", color=_DOTS[kind][0], markersize=_DOTS[kind][1], label=name)
        else:
            colour, dashes = next(looks)
            axes.plot(x, y, dashes, color=colour, linewidth=1.2, label=name)
    axes.set(xlabel=label(chart.x_label), ylabel=label(chart.y_label))
    if chart.log:
        axes.set_xscale("log")
        _label_decades(axes.xaxis)
    else:
        axes.locator_params(axis="x", nbins=6)
    if chart.log_y:
        axes.set_yscale("log")
        _label_decades(axes.yaxis)
    if any(series.name for series in chart.series):
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)


def _limits(axes: Axes, points: Sequence[ErrorPoint], is_to_scale: bool) -> None:
    """Between points that are not to scale, a tolerance holds only at each of them."""
    for side in (0, 1):
        x, y = [each.x for each in points], [each.limits[side] for each in points]
        if not all(map(math.isfinite, y)):
            continue
        if not is_to_scale:
            x, y = [each + shift for each in x for shift in (-0.5, 0.5)], [each for each in y for _ in (0, 1)]
        axes.plot(
            x,
            y,
            "--",
            color=_CONTRAST,
            linewidth=1,
            label="" if "tolerance" in axes.get_legend_handles_labels()[1] else "tolerance",
        )


def _errors(axes: Axes, chart: ErrorChart, label: Label) -> None:
    points = sorted(chart.points, key=lambda each: each.x)
    _limits(axes, points, is_to_scale=bool(chart.x_label))
    size = 4 if len(points) <= _MOST_TICKS else 2
    for decision, (colour, mark) in _DECISIONS.items():
        own, name = [each for each in points if each.decision == decision], decision or "result"
        if own:
            x, ends = [each.x for each in own], list(zip(*(each.interval for each in own), strict=True))
            axes.vlines(x, ends[0], ends[1], colors=colour, linewidth=1)
            axes.plot(x + x, ends[0] + ends[1], "_", color=colour, markersize=1.5 * size)
            axes.plot(x, [each.value for each in own], mark, color=colour, markersize=size, label=name)
    if axes.get_ylim()[0] < 0 < axes.get_ylim()[1]:
        axes.axhline(0, color=_PALE, linewidth=0.8, zorder=0)
    if not chart.x_label:
        named = points[:: math.ceil(len(points) / _MOST_TICKS)]
        is_crowded = max(len(each.label) for each in named) * len(named) > 80
        names = [label(each.label) if len(each.label) <= 20 else label(shortened(each.label, 20)) for each in named]
        axes.set_xticks([each.x for each in named], names, rotation=90 if is_crowded else 0)
    axes.set(xlabel=label(chart.x_label), ylabel=label(chart.y_label))
    title = f"{label(chart.title)}. " if chart.title and not _undrawn(chart.title) else ""
    axes.set_title(f"{title}The bars show $U$.", loc="left", fontsize=9.5, color=_INK, pad=20)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, borderaxespad=0, handletextpad=0.3, columnspacing=1)


def _height(chart: Chart) -> float:
    if isinstance(chart, IntervalChart):
        return 3.0 if chart.band else 0.6 + 0.22 * len(chart.items)
    if isinstance(chart, PlaneChart):
        return 4.6 if any(series.kind == "closed" for series in chart.series) else 2.8
    return 2.8 if isinstance(chart, ErrorChart) else 2.2


_DRAW: dict[type, Callable[[Axes, Any, Label], None]] = {
    DensityChart: _density, IntervalChart: _intervals, PlaneChart: _plane, ErrorChart: _errors,
}  # fmt: skip


def picture(chart: Chart, kind: str = "svg", typography: Typography | None = None) -> bytes:
    """The chart as SVG or PNG. It holds no date, so that the same input gives the same bytes."""
    buffer = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `glyph_warnings` names the letters that the font lacks.
        figure = Figure(figsize=(6.4, _height(chart)), layout="constrained")
        axes = figure.add_subplot()
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(_SiTicks())
        _DRAW[type(chart)](axes, chart, partial(_label, typography or Typography([chart])))
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ("Software",))
        figure.savefig(buffer, format=kind, dpi=160, metadata=metadata)
    return buffer.getvalue()


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    missing = _undrawn(characters(blocks, in_charts=True))
    advice = "keep the names of inputs, outputs and points to Latin, Greek or Cyrillic letters"
    return missing_glyphs(missing, "the font of the charts draws a box for these characters", advice)
