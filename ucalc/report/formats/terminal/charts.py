"""Charts drawn with characters."""

import math
from collections.abc import Callable
from itertools import pairwise

from ucalc.report.content.document import DensityChart, IntervalChart, PlaneChart
from ucalc.report.formats.terminal.screen import Screen, padded, text_width
from ucalc.report.wording import numbers
from ucalc.report.wording.rounding import round_like, round_uncertainty

_LEVELS = " ▁▂▃▄▅▆▇█"
_MARKS = "+x#"


def _tick(value: float, span: float) -> str:
    return numbers.decimal_text(round_like(value, round_uncertainty(span / 2)))


def _scale(low: float, high: float, cells: int) -> Callable[[float], int]:
    """Gives the cell that a value falls in."""

    def cell_of(value: float) -> int:
        if not high > low:
            return cells // 2
        return min(max(round((value - low) / (high - low) * (cells - 1)), 0), cells - 1)

    return cell_of


def _axis(ticks: dict[int, str], cells: int, label: str, margin: int) -> list[str]:
    line, texts = "".join("┬" if cell in ticks else "─" for cell in range(cells)), ""
    for cell, text in sorted(ticks.items()):
        centred = min(cell - len(text) // 2, cells - len(text))
        start = max(centred, len(texts) + 2 if texts else 0)
        texts += " " * (start - len(texts)) + text
    return [" " * margin + each for each in (line, texts, label.center(cells).rstrip())]


def density_lines(chart: DensityChart, screen: Screen, height: int = 7) -> list[str]:
    """A histogram whose ticks are the ends of the interval."""
    edges, masses = chart.density
    tallest = max(masses) or 1.0
    eighths = [math.ceil(mass / tallest * height * 8 - 0.25) for mass in masses]
    lines = [
        " " + "".join(_LEVELS[min(max(each - 8 * row, 0), 8)] for each in eighths) for row in reversed(range(height))
    ]
    (low, high), half = chart.interval, (edges[1] - edges[0]) / 2
    place = _scale(edges[0] + half, edges[-1] - half, len(masses))
    lines += _axis({place(end): _tick(end, high - low) for end in (low, high)}, len(masses), chart.label, 1)
    return [screen.text(line).rstrip() for line in lines]


def interval_lines(chart: IntervalChart, screen: Screen) -> list[str]:
    items = [*chart.items, *([("reference", *chart.band)] if chart.band else [])]
    names = [screen.text(name) for name, _, _ in items]
    margin = max(map(text_width, names)) + 3
    cells = max(min(screen.width, 100) - margin - 1, 24)
    values = [value for _, estimate, ends in items for value in (estimate, *(ends or ()))]
    low, high = min(values), max(values)
    place, lines = _scale(low, high, cells), []
    for name, (_, estimate, ends) in zip(names, items, strict=True):
        row = [" "] * cells
        for end in (chart.band[1] or ()) if chart.band else ():
            row[place(end)] = "┊"
        if ends:
            first, last = map(place, ends)
            row[first : last + 1] = "─" * (last - first + 1)
            row[first], row[last] = "├", "┤"
        row[place(estimate)] = "●"
        lines.append(f" {padded(name, margin - 1)}{screen.text(''.join(row))}".rstrip())
    ticks = {place(value): _tick(value, high - low) for value in (low, high)}
    return lines + [screen.text(line) for line in _axis(ticks, cells, chart.label, margin)]


def _end_ticks(values: list[float], log: bool) -> tuple[str, str]:
    low, high = (
        numbers.significant(end, 3, zeros=False) if log else _tick(end, max(values) - min(values))
        for end in (min(values), max(values))
    )
    return low, high


def plane_lines(chart: PlaneChart, screen: Screen, height: int = 15) -> list[str]:
    series = [each for each in chart.series if each.kind != "cloud"]
    warp, warp_y = (math.log10 if log else float for log in (chart.log, chart.log_y))
    xs, ys = ([point[axis] for each in series for point in each.points if not math.isnan(point[1])] for axis in (0, 1))
    labels = dict(zip((height - 1, 0), _end_ticks(ys, chart.log_y), strict=True))
    margin = max(map(len, labels.values())) + 1
    cells = max(min(screen.width, 80) - margin - 4, 24)
    across, up = _scale(warp(min(xs)), warp(max(xs)), cells), _scale(warp_y(min(ys)), warp_y(max(ys)), height)
    grid, marks, legend = [[" "] * cells for _ in range(height)], iter(_MARKS * 2), []
    for each in series:
        mark = "●" if each.kind == "dots" else next(marks)
        if each.name:
            legend.append(f"{mark} {each.name}")
        path = [(warp(x), warp_y(y)) for x, y in each.path]
        if each.kind != "dots":
            path = [
                (x + (p - x) / 80 * i, y + (q - y) / 80 * i) for (x, y), (p, q) in pairwise(path) for i in range(81)
            ]
        for x, y in path:
            if not math.isnan(y):
                grid[height - 1 - up(y)][across(x)] = mark
    lines = [f" {chart.y_label}, logarithmic" if chart.log_y else f" {chart.y_label}"]
    lines += [
        f"{labels.get(row, ''):>{margin}} {'┤' if row in labels else '│'}{''.join(grid[row])}" for row in range(height)
    ]
    ticks = dict(zip((0, cells - 1), _end_ticks(xs, chart.log), strict=True))
    lines += _axis(ticks, cells, f"{chart.x_label}, logarithmic" if chart.log else chart.x_label, margin + 2)
    return [screen.text(line).rstrip() for line in (*lines, " " + "   ".join(legend))]
