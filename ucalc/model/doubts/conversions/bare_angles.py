"""An angle with no unit that can hardly be in radians, as in `sin(30)`."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ucalc.diagnostics import Diagnostic, Meaning, quoted, refusal
from ucalc.expression.derivatives import Real
from ucalc.expression.operations import DIVIDE
from ucalc.expression.program import Program
from ucalc.model.writing import Compiled
from ucalc.units.unit import ONE, Unit


def bare_angles(program: Program, outputs: Iterable[int], units: Sequence[Unit], leaves: Sequence[Real]) -> list[int]:
    """The leaves that a function takes whole or halved. A computed phase may well be many turns, and is left out."""
    found = []
    for _, operation, operands in program.cone(*outputs).steps:
        if operation.name in ("sin", "cos", "tan"):
            angle, step = operands[0], program.step_of[operands[0]]
            if step and step.operation is DIVIDE and leaves[step.operands[1]] == 2:
                angle = step.operands[0]
            if program.is_leaf(angle) and units[angle] is ONE:
                found.append(angle)
    return list(dict.fromkeys(found))


def angle_refusals(angles: Iterable[int], compiled: Compiled) -> Iterator[Diagnostic]:
    writing = compiled.writing
    for leaf in (leaf for leaf in angles if abs(compiled.values[leaf]) > math.tau and not writing.is_in_brackets(leaf)):
        at = compiled.spans[leaf]
        advice = "give it the unit `deg` or `rad`; under `check_units: false`, multiply degrees by `pi/180`"
        meanings = [
            Meaning(words, writing.relabelled(leaf, unit) or writing.throughout(leaf, f"{{}}*[1 {unit}]"))
            for words, unit in (("if it is in degrees", "deg"), ("if it is in radians", "rad"))
        ]
        yield refusal("unit-convention", f"the angle {quoted(at)} has no unit", advice, at, *meanings)
