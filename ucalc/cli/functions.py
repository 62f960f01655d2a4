"""`ucalc functions`."""

import sys
from typing import Annotated

import typer

from ucalc.cli import options as o
from ucalc.cli.streams import screen_of, write
from ucalc.diagnostics import error, quoted, suggestion
from ucalc.references.catalogue import ReferenceFunction, reference_functions


def _overview() -> list[str]:
    from ucalc.expression.parser import BUILT_IN
    from ucalc.report.wording.models import range_text

    lines = ["Reference functions take quantities in any unit or temperature scale.", ""]
    for each in reference_functions().values():
        lines += [each.signature + (f", in {each.unit}" if each.unit else ""), f"    {each.gives}."]
        lines.append(f"    {each.source}; {range_text(each)}.")
    return [*lines, "", f"Built in: {' '.join(BUILT_IN)}", "", "`ucalc functions NAME` prints a formula."]


def _details(function: ReferenceFunction) -> list[str]:
    from ucalc.report.wording.models import OWN_UNCERTAINTY, range_text

    direct = reference_functions()[function.inverse_of or function.name]
    lines = [
        function.signature,
        "",
        f"{function.gives}.",
        f"Source: {function.source}.",
        f"Range: {range_text(function)}.",
    ]
    lines += [f"Its own uncertainty: {function.uncertainty}. {OWN_UNCERTAINTY}", ""]
    units = [f"{each.name} in {each.unit}" for each in direct.arguments if each.unit]
    units += [f"the result in {direct.unit}"] if direct.unit else []
    lines.append(f"It {'solves' if function.inverse_of else 'is'} this formula, with {', '.join(units)}:")
    lines += ["", *(f"    {line}" for line in function.formula.splitlines())]
    for name, coefficients in function.polynomials.items():
        lines += ["", f"`{name}` is a polynomial. Its coefficients, the constant term first:"]
        lines.append(f"    {', '.join(map(repr, coefficients))}")
    return lines


def run(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[NAME]",
            autocompletion=o.completer(lambda: list(reference_functions())),
            help="Without one, all are listed.",
        ),
    ] = None,
) -> int:
    """List the reference functions, or print one.

    \b
    Example:
      ucalc functions air_density
    """
    functions, screen = reference_functions(), screen_of(sys.stdout)
    if name is not None and name not in functions:
        advice = suggestion(name, functions, "`ucalc functions` lists them")
        raise error("unknown-name", f"{quoted(name)} is not a reference function", advice)
    for line in _overview() if name is None else _details(functions[name]):
        indent = line.removesuffix(line.lstrip())
        write("".join(f"{each}\n" for each in screen.wrapped(line.lstrip(), indent) or [""]))
    return 0
