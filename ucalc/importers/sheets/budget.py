"""From a spreadsheet to a draft, and its audit."""

import re

from ucalc.diagnostics import Diagnostic, error, listed, quoted, try_each, warning
from ucalc.evaluation.evaluate import evaluate_job
from ucalc.evaluation.job import make_job
from ucalc.evaluation.settings import Settings
from ucalc.importers.draft import Draft, Value, free_name, number
from ucalc.importers.sheets.audit import Audit
from ucalc.importers.sheets.choice import SheetRequest, chosen_table
from ucalc.importers.sheets.coverage import coverage_of, stated_factor
from ucalc.importers.sheets.digits import doubt_of
from ucalc.importers.sheets.divisor_audit import divisor_audit
from ucalc.importers.sheets.entries import entry_of, row_names
from ucalc.importers.sheets.factors import Placer, in_unit, result_unit
from ucalc.importers.sheets.omissions import name_omissions, name_other_tables
from ucalc.importers.sheets.sources import read_sources
from ucalc.importers.sheets.table import SheetTable, read_table
from ucalc.importers.sheets.unit_names import SheetUnits
from ucalc.schema.data_files import read_lines
from ucalc.text import Place, loose_text, whole
from ucalc.units.parser import parse_unit
from ucalc.units.unit import with_unit


def _output_name(table: SheetTable) -> str:
    labels = [re.sub("^Estimate (of )?", "", each.label) for each in table.totals_of("estimate")]
    wanted = next((each for each in labels if not re.search(r"(?i)\s|^(result|estimate)$|ergebnis$", each)), "y")
    return free_name(wanted, {line.name for line in table.rows})


def _output(table: SheetTable, placer: Placer) -> dict[str, Value]:
    """The estimate keeps its digits, and only our own workbook tells a CMC."""
    keys: dict[str, Value] = {"unit": placer.result.symbol or "1"}
    for total in [] if table.layout.is_relative else table.totals_of("estimate")[:1]:
        if in_unit(total.figure, placer.result, placer.units):
            unit = placer.units.unit(total.figure.unit) if total.figure.unit else placer.result
            is_alike = unit.symbol == placer.result.symbol
            keys["value"] = number(total.figure.number) if is_alike else with_unit(number(total.figure.number), unit)
    for stated, expanded in zip(table.totals_of("stated"), table.totals_of("expanded"), strict=False):
        if table.own and stated.figure.number > expanded.figure.number:
            keys["cmc"] = stated.figure.number
    return keys


def _correlations(table: SheetTable, names: list[str]) -> list[tuple[str, str, float]]:
    for first, second, _ in table.correlations:
        for cell in (first, second):
            if cell.text not in names:
                message = f"cell {cell.address} correlates {quoted(cell.text)}, which is no row"
                raise error("unknown-name", message, "spell it as in the table above, or delete the line", cell)
    return [(first.text, second.text, r) for first, second, r in table.correlations]


def _audit_totals(draft: Draft, table: SheetTable, audit: Audit) -> list[Diagnostic]:
    """The coverage of the budget is set on the way, since it may have to be told from U."""
    found = [each for total in table.totals_of("standard") for each in audit.of_standard(total)]
    # A table of correlations does not tell which rows share their dof.
    found += [each for total in table.totals_of("dof") if not table.correlations for each in audit.of_dof(total)]
    printed_u, expanded = (
        next(filter(None, map(audit.comparable, table.totals_of(kind))), None) for kind in ("standard", "expanded")
    )
    coverage = coverage_of(
        table, audit.figures.dof or float("inf"), printed_u.number if printed_u else audit.u, expanded
    )
    draft.coverage = coverage.keys
    for total in table.totals_of("expanded"):
        k = total.k or stated_factor(table)
        found += audit.of_expanded(total, k.number if k else coverage.k, doubt_of(k), printed_u)
    return found


def import_sheet(data: bytes, name: str, request: SheetRequest) -> Draft:
    layout, tables = chosen_table(data, name, request)
    table = read_table(
        layout, request.decimal, read_lines(loose_text(request.lines, "--lines")) if request.lines else None
    )
    if table.own and table.own.method != "gum":
        message = f"the rows of this workbook do not hold all that {quoted(table.own.method)} needs"
        raise error(
            "not-imported", message, "use the budget itself, or a workbook made with `--method gum`", Place(name)
        )
    sources, units = read_sources(table), SheetUnits()
    result = (
        parse_unit(whole(loose_text(request.unit, "--unit"))) if request.unit else result_unit(table, sources, units)
    )
    placer = Placer(table, sources, result, units)
    placed = try_each(sources, placer.placed)

    output = _output_name(table)
    names = row_names(sources, output)
    draft = Draft(name, heading={"title": table.title} if table.title else {})
    draft.rows = {row: entry_of(each, result) for row, each in zip(names, placed, strict=True)}
    draft.outputs = {output: _output(table, placer)}
    draft.correlations = _correlations(table, names)
    draft.units = list(units.own)
    name_other_tables(draft, layout, tables)
    name_omissions(draft, table, placed)
    if draft.units:
        message = f"ucalc does not know {listed(draft.units)}, and declares each as a unit of the laboratory's own"
        draft.warnings.append(warning("not-imported", message, "correct any that is misspelt", Place(name)))

    audit = Audit(
        placer, placed, evaluate_job(make_job(draft.model(), Settings(method="gum", is_draft=True))).results[0].figures
    )
    findings = [each for one, row in audit.rows for each in (*divisor_audit(one.source), *audit.of_row(one, row))]
    findings += _audit_totals(draft, table, audit)
    draft.comments += [f"Audit: {each.message}." for each in findings]
    draft.warnings += findings
    return draft
