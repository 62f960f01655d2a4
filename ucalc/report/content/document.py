"""The one description of what is printed. Every format draws these blocks, and adds nothing of its own."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from ucalc.diagnostics import Diagnostic
from ucalc.evaluation.results import BudgetEvaluation
from ucalc.expression.parser import Equation
from ucalc.methods.figures import Density
from ucalc.report.wording.numbers import EMPTY, Cell
from ucalc.report.wording.phrases import Fragment, fragments_of, of_fragments
from ucalc.sources.pictures import Picture
from ucalc.statistics.arrays import Interval

Points = Sequence[Sequence[float]]
Style = Literal["", "group", "total", "statement", "remark", "good", "doubtful", "bad"]
Depth = Literal["screen", "summary", "full"]


class Column(NamedTuple):
    """A "share" has a bar, a "ratio" has a unit that may be long, a "range" has limits, and "prose" may be wrapped.

    On a narrow terminal the heading gives way to `narrow`, whose spaces are line breaks, and then to `short`.
    A terminal has no room for a column that is an `aside`, and writes its cells beneath their lines.
    A document has room for a `title` in place of the heading, and for a `symbol` beneath it.
    """

    heading: str
    kind: Literal["text", "prose", "range", "number", "ratio", "share"] = "number"
    short: str | None = None
    narrow: str | None = None
    aside: bool = False
    title: str | None = None
    symbol: str = ""

    @property
    def is_number(self) -> bool:
        return self.kind not in ("text", "prose", "range")


class Line(NamedTuple):
    cells: Sequence[Cell]
    style: Style = ""
    is_indented: bool = False


class Table(NamedTuple):
    """`whole_lines` keeps a line in one piece, however narrow the terminal is."""

    columns: Sequence[Column]
    lines: Sequence[Line]
    whole_lines: bool = False

    def trimmed(self, left_out: Sequence[Column] = ()) -> "Table":
        """The table without these columns, and without those that are empty throughout."""
        wanted = (index for index, column in enumerate(self.columns) if column not in left_out)
        kept = [index for index in wanted if any(line.cells[index].text for line in self.lines)]
        lines = [Line([line.cells[index] for index in kept], line.style, line.is_indented) for line in self.lines]
        return Table([self.columns[index] for index in kept], lines, self.whole_lines)


class Facts(NamedTuple):
    """Names with their entries. An entry may have several lines."""

    items: Sequence[tuple[str, str]]
    style: Style = ""

    def as_table(self) -> Table:
        return Table(
            [Column("Item", "text"), Column("Entry", "prose")], [Line(text_cells(*item)) for item in self.items]
        )


class Heading(NamedTuple):
    """One of level 1 starts a page. It heads the following pages too, together with `running`."""

    text: str
    level: int = 1
    aside: str = ""
    running: str = ""


class Contents(NamedTuple):
    """A list of the headings of level 1 that follow."""

    heading: Heading


class Letterhead(NamedTuple):
    name: str
    lines: Sequence[str]
    logo: Picture | None


class Signature(NamedTuple):
    """Room to sign in, above a name."""

    text: str


class Paragraph(NamedTuple):
    text: str
    style: Style = ""


class Equations(NamedTuple):
    equations: Sequence[Equation]


class DensityChart(NamedTuple):
    label: str
    density: Density
    interval: Interval


class IntervalChart(NamedTuple):
    """Intervals on one axis. Each item has a name, an estimate and its ends. `band` is a reference with its ends."""

    label: str
    items: Sequence[tuple[str, float, Interval | None]]
    band: tuple[float, Interval | None] | None = None


class Series(NamedTuple):
    """A line breaks off at a point whose height is NaN."""

    name: str
    points: Points
    kind: Literal["dots", "specks", "line", "closed", "cloud", "band"]

    @property
    def path(self) -> Points:
        """The points, back to the first where the series is closed."""
        return [*self.points, self.points[0]] if self.kind == "closed" else self.points


class PlaneChart(NamedTuple):
    x_label: str
    y_label: str
    series: Sequence[Series]
    log: bool = False
    log_y: bool = False


class ErrorPoint(NamedTuple):
    """A limit that does not exist is infinite."""

    label: str
    x: float
    value: float
    interval: Interval
    limits: Interval
    decision: str | None


class ErrorChart(NamedTuple):
    """Without an `x_label`, the points are evenly spaced under their labels."""

    x_label: str
    y_label: str
    points: Sequence[ErrorPoint]
    title: str = ""


Chart = DensityChart | IntervalChart | PlaneChart | ErrorChart
Block = Heading | Paragraph | Equations | Table | Facts | Contents | Letterhead | Signature | Chart


class Report(NamedTuple):
    """What a command has to say.

    `blocks` takes the depth: "screen", "summary" for a pull request, or "full" for an assessor. `records` is the flat
    table of unrounded figures, and `data` the command's own keys in the JSON. `footer` stands on every page.
    """

    title: str
    evaluations: Sequence[BudgetEvaluation]
    blocks: Callable[[Depth], list[Block]]
    records: Callable[[], Table]
    data: Callable[[], dict[str, Any]]
    diagnostics: Sequence[Diagnostic]
    footer: str = ""


def decision_style(*decisions: str) -> Style:
    """That of the worst."""
    if any("fail" in each for each in decisions):
        return "bad"
    return "doubtful" if "conditional pass" in decisions else "good"


def text_cells(*texts: str | None) -> list[Cell]:
    return [Cell(text) if text else EMPTY for text in texts]


def labelled(name: str, unit: object) -> str:
    """An axis label."""
    return of_fragments([*fragments_of(name), Fragment(f" [{unit}]", "axis")]) if str(unit) else name
