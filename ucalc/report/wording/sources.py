"""What was read from a data file, in words."""

from ucalc.diagnostics import plural
from ucalc.report.wording.names import key_name
from ucalc.report.wording.phrases import joined, phrase
from ucalc.text import ColumnSource


def _counted(count: int, what: str) -> str:
    noun, of, rest = what.partition(" of ")
    return f"{count} {plural(noun, count)}{of}{rest}"


def _lines(source: ColumnSource) -> str:
    first, last = source.first_line, source.last_line
    return f"line {first}" if first == last else f"lines {first} to {last}"


def _unit(source: ColumnSource) -> str:
    return "unit {} {}".format(*source.unit) if source.unit else "no unit read"


def _file(source: ColumnSource) -> list[str]:
    sheet = [f'sheet "{source.sheet}"'] if source.sheet else []
    conditions = (
        f'"{column}" is {"not " if is_negated else ""}{" or ".join(cells)}'
        for column, cells, is_negated in source.where
    )
    return sheet + ([f"where {' and '.join(conditions)}"] if source.where else [])


def _left_out(source: ColumnSource) -> str:
    passed = ", ".join(_counted(count, what) for what, count in source.passed_over)
    return f"; left out: {passed}" if passed else ""


def source_text(source: ColumnSource) -> str:
    """`run.csv (column "U", lines 2 to 7, unit mV in the heading)`."""
    parts = [*_file(source), *([f'column "{source.column}"'] if source.column else []), _lines(source), _unit(source)]
    return f"{source.file} ({', '.join(parts)}{_left_out(source)})"


def points_remark(sources: dict[str, ColumnSource]) -> str:
    """The columns of a table of points, which all have the same file and lines."""
    first = next(iter(sources.values()))
    columns = (phrase('{} from "{}", {}', key_name(name), each.column, _unit(each)) for name, each in sources.items())
    where = ", ".join([*_file(first), _lines(first)]) + _left_out(first)
    return phrase("The points are from {} ({}): {}.", first.file, where, joined("; ", columns))
