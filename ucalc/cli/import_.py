"""`ucalc import`."""

from pathlib import Path
from typing import Annotated

import typer

from ucalc.cli.saving import save_new
from ucalc.cli.streams import tell, write


def run(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            readable=False,
            help="A spreadsheet (xlsx, ods, csv), a Suncal project or a NIST Uncertainty Machine file.",
        ),
    ],
    calculation: Annotated[
        int | None,
        typer.Option("--calculation", metavar="N", min=1, help="Which table or Suncal calculation, counted from 1."),
    ] = None,
    sheet: Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="Which sheet of a workbook.")] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="ROLE=HEADING",
            help="What a column holds, by its heading or letter: source, value, unit, distribution, divisor, "
            "sensitivity, contribution, dof (degrees of freedom), standard, or ignore.",
        ),
    ] = None,
    unit: Annotated[str | None, typer.Option("--unit", metavar="UNIT", help="The unit of a sheet's result.")] = None,
    decimal: Annotated[
        str | None, typer.Option("--decimal", metavar="MARK", help="A sheet's decimal mark: point or comma.")
    ] = None,
    lines: Annotated[
        str | None, typer.Option("--lines", metavar="FIRST..LAST", help="The lines of a sheet that are its rows.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option("--encoding", metavar="NAME", help="That of a CSV file whose letters come out wrong.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to a new file.")] = None,
) -> int:
    """Print a spreadsheet or another tool's file as a budget.

    A spreadsheet is also audited: a wrong divisor, contribution or total is named by its cell.

    \b
    Example:
      ucalc import sheet.xlsx -o budget.yaml
      ucalc import sheet.csv --column value=Limit --column dof=H
      ucalc import project.yaml -o budget.yaml
    """
    from ucalc.evaluation.guard import guarded
    from ucalc.importers.convert import import_file
    from ucalc.importers.sheets.choice import SheetRequest

    request = SheetRequest(
        sheet=sheet,
        columns=columns or (),
        unit=unit,
        decimal=decimal,
        lines=lines,
        encoding=encoding,
        table=calculation,
    )
    text, warnings = guarded(str(file), lambda: import_file(file, request))
    if output is None:
        write(text.encode())
    else:
        save_new({output: text.encode()})
    tell(warnings)
    return 0
