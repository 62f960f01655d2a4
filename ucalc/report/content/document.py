"""The one description of what is printed. Every format draws these blocks, and adds nothing of its own."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.expression.parser import Equation
from ucalc.methods.figures import Density
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.statistics.arrays import Interval

Points = Sequence[Sequence[float]]
Style = Literal["", "group", "total", "statement", "remark", "good", "bad"]
Depth = Literal["screen", "summary", "full"]


class Column(NamedTuple):
    """A "share" has a bar, a "ratio" is a number whose unit may be long, and "prose" may be wrapped.

    On a narrow terminal the heading gives way to `narrow`, whose spaces are line breaks, and then to `short`.
    A terminal has no room for a column that is an `aside`, and writes its cells beneath their lines.
    """

    heading: str
    kind: Literal["text", "prose", "number", "ratio", "share"] = "number"
    short: str | None = None
    narrow: str | None = None
    aside: bool = False

    @property
    def is_number(self) -> bool:
        return self.kind not in ("text", "prose")


class Line(NamedTuple):
    cells: Sequence[Cell]
    style: Style = ""


class Table(NamedTuple):
    """`whole_lines` keeps a line in one piece, however narrow the terminal is."""

    columns: Sequence[Column]
    lines: Sequence[Line]
    whole_lines: bool = False

    def trimmed(self) -> "Table":
        """The table without the columns that are empty throughout."""
        kept = [index for index in range(len(self.columns)) if any(line.cells[index].text for line in self.lines)]
        lines = [Line([line.cells[index] for index in kept], line.style) for line in self.lines]
        return Table([self.columns[index] for index in kept], lines, self.whole_lines)


class Heading(NamedTuple):
    text: str
    level: int = 1
    aside: str = ""


class Paragraph(NamedTuple):
    text: str
    style: Style = ""


class Equations(NamedTuple):
    equations: Sequence[Equation]


class DensityChart(NamedTuple):
    label: str
    density: Density
    interval: Interval


class ShareChart(NamedTuple):
    shares: Sequence[tuple[str, float]]


class IntervalChart(NamedTuple):
    """Intervals on one axis. Each item has a name, an estimate and its ends. `band` is a reference with its ends."""

    label: str
    items: Sequence[tuple[str, float, Interval | None]]
    band: tuple[float, Interval | None] | None = None


class Series(NamedTuple):
    name: str
    points: Points
    kind: Literal["dots", "line", "closed", "cloud", "band"]

    @property
    def path(self) -> Points:
        """The points, back to the first where the series is closed."""
        return [*self.points, self.points[0]] if self.kind == "closed" else self.points


class PlaneChart(NamedTuple):
    x_label: str
    y_label: str
    series: Sequence[Series]
    log: bool = False


Chart = DensityChart | ShareChart | IntervalChart | PlaneChart
Block = Heading | Paragraph | Equations | Table | Chart


class Report(NamedTuple):
    """What a command has to say.

    `blocks` takes the depth: "screen", "summary" for a pull request, or "full" for an assessor. `records` is the flat
    table of unrounded figures, and `data` the command's own keys in the JSON.
    """

    title: str
    evaluations: Sequence[BudgetEvaluation]
    blocks: Callable[[Depth], list[Block]]
    records: Callable[[], Table]
    data: Callable[[], dict[str, Any]]
    diagnostics: Sequence[Diagnostic]


def text_cells(*texts: object) -> list[Cell]:
    return [EMPTY if text is None else Cell(str(text)) for text in texts]


def labelled(name: str, unit: object) -> str:
    """An axis label."""
    return f"{name} [{unit}]" if str(unit) else name


def decimal_parts(cell: Cell) -> tuple[str, str]:
    """A number cut before its decimal point, so that a column can be aligned there."""
    text = cell.text.replace("-", "−")
    cut = min((index for mark in ".e" if (index := text.find(mark)) >= 0), default=len(text))
    return text[:cut], text[cut:] + (f"\u00a0{cell.unit}" if cell.unit else "")
