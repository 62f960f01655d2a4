"""Charts drawn by matplotlib, for reports and `--plot`."""

import io
import warnings
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from ucalc.diagnostics import Diagnostic
from ucalc.report.content.document import Block, Chart, DensityChart, IntervalChart, PlaneChart, ShareChart
from ucalc.report.formats.glyphs import characters, missing_glyphs
from ucalc.report.formats.plain_text import clean

_INK, _PALE, _CONTRAST = "#24567f", "#b8cde0", "#c0582b"
_SETTINGS: Any = {
    "text.parse_math": False, "text.usetex": False, "svg.hashsalt": "ucalc", "svg.fonttype": "path", "font.size": 8.5,
    "axes.spines.top": False, "axes.spines.right": False, "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 9), "legend.frameon": False,
}  # fmt: skip


def _label(text: str) -> str:
    text = clean(text)
    return text if len(text) <= 40 else f"{text[:18]}…{text[-20:]}"


def _shares(axes: Axes, chart: ShareChart) -> None:
    values = [100 * share for _, share in chart.shares]
    bars = axes.barh(
        range(len(values)), values, color=[_INK if value >= 0 else _CONTRAST for value in values], height=0.7
    )
    axes.bar_label(bars, [f"{value:.1f} %" for value in values], padding=3)
    axes.set_yticks(range(len(values)), [_label(name) for name, _ in chart.shares])
    axes.set_ylim(len(values) - 0.4, -0.6)
    axes.margins(x=0.14)
    axes.set_xlabel("share [%]")


def _density(axes: Axes, chart: DensityChart) -> None:
    edges, masses = chart.density
    heights = [mass / (edges[1] - edges[0] or 1) for mass in masses]
    axes.stairs(heights, edges, fill=True, color=_PALE)
    axes.stairs(heights, edges, color=_INK, linewidth=0.8)
    axes.vlines(
        chart.interval, 0, max(heights) * 1.05, colors=_CONTRAST, linestyles="dashed", linewidth=1, label="interval"
    )
    axes.set(xlabel=_label(chart.label), ylabel="probability density", yticks=[])
    axes.locator_params(axis="x", nbins=6)
    axes.legend(loc="upper right")


def _interval_list(axes: Axes, chart: IntervalChart) -> None:
    """Methods or budgets, listed downward."""
    names = [_label(name) for name, _, _ in chart.items]
    for position, (_, estimate, ends) in enumerate(chart.items):
        if ends:
            axes.plot(ends, [position, position], "-|", color=_INK, markersize=7)
        axes.plot([estimate], [position], "o", color=_INK, markersize=4)
    axes.set_yticks(range(len(names)), names)
    axes.set(ylim=(len(names) - 0.5, -0.5), xlabel=_label(chart.label))
    axes.locator_params(axis="x", nbins=6)


def _intervals(axes: Axes, chart: IntervalChart) -> None:
    """A comparison has its participants along the x axis, as is usual."""
    if chart.band is None:
        _interval_list(axes, chart)
        return
    names = [_label(name) for name, _, _ in chart.items]
    for position, (_, estimate, ends) in enumerate(chart.items):
        if ends:
            axes.plot([position, position], ends, "-_", color=_INK, markersize=7)
        axes.plot([position], [estimate], "o", color=_INK, markersize=4)
    reference, band = chart.band
    axes.axhline(reference, color=_CONTRAST, linewidth=1, label="reference value")
    if band:
        axes.axhspan(*band, color=_CONTRAST, alpha=0.15, linewidth=0, label="its interval")
    is_crowded = sum(map(len, names)) > 60
    axes.set_xticks(range(len(names)), names, rotation=90 if is_crowded else 0, fontsize=min(8.5, 400 / len(names)))
    axes.set(xlim=(-0.6, len(names) - 0.4), ylabel=_label(chart.label))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _plane(axes: Axes, chart: PlaneChart) -> None:
    looks = cycle([(_CONTRAST, "--"), ("#3d8b5f", "-"), (_INK, "-")])
    for series in chart.series:
        name, kind = series.name, series.kind
        x, y = zip(*series.path, strict=True)
        if kind == "band":
            axes.fill(x, y, color=_PALE, linewidth=0, label=name)
        elif kind in ("dots", "cloud"):
            axes.plot(
                x, y, "o", color=_INK if kind == "dots" else _PALE, markersize=4 if kind == "dots" else 1.5, label=name
            )
        else:
            colour, dashes = next(looks)
            axes.plot(x, y, dashes, color=colour, linewidth=1.2, label=name)
    axes.set(xlabel=_label(chart.x_label), ylabel=_label(chart.y_label))
    if chart.log:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
    else:
        axes.locator_params(axis="x", nbins=6)
    if any(series.name for series in chart.series):
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)


def _height(chart: Chart) -> float:
    if isinstance(chart, ShareChart):
        return 0.6 + 0.19 * len(chart.shares)
    if isinstance(chart, IntervalChart):
        return 3.0 if chart.band else 0.6 + 0.22 * len(chart.items)
    if isinstance(chart, PlaneChart):
        return 4.6 if any(series.kind == "closed" for series in chart.series) else 2.8
    return 2.2


def picture(chart: Chart, kind: str = "svg") -> bytes:
    """The chart as SVG or PNG. It holds no date, so that the same input gives the same bytes."""
    buffer = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `glyph_warnings` names the letters that the font lacks.
        figure = Figure(figsize=(6.4, _height(chart)), layout="constrained")
        draw = {ShareChart: _shares, DensityChart: _density, IntervalChart: _intervals, PlaneChart: _plane}[type(chart)]
        draw(figure.add_subplot(), chart)  # type: ignore[operator]
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ("Software",))
        figure.savefig(buffer, format=kind, dpi=160, metadata=metadata)
    return buffer.getvalue()


def glyph_warnings(blocks: Sequence[Block]) -> list[Diagnostic]:
    font = get_font(findfont(FontProperties()))
    missing = [each for each in characters(blocks, in_charts=True) if not font.get_char_index(ord(each))]
    advice = "keep the names of inputs, outputs and points to Latin, Greek or Cyrillic letters"
    return missing_glyphs(missing, "the font of the charts draws a box for these characters", advice)
