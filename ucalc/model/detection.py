"""What an output's `detection` asks for, once its gross input is found."""

from ucalc.diagnostics import error, quoted, suggestion
from ucalc.expression.tokens import name_key
from ucalc.model.compile.budget import CompiledBudget
from ucalc.model.compile.inputs import CompiledInput
from ucalc.model.measurement import DetectionTask, Output
from ucalc.schema.outputs import DetectionSpec
from ucalc.text import Text
from ucalc.units.unit import LEVEL


def _gross_input(top: CompiledBudget, name: Text) -> CompiledInput:
    found = next((each for key, each in top.inputs.items() if name_key(key) == name_key(name)), None)
    if found is None:
        advice = suggestion(name, top.inputs, "name the input of this file that carries the signal, such as a count")
        if top.spec.rows:
            advice = f"in a table the signal is the result itself: write `gross: {next(iter(top.inputs))}`"
        raise error("unknown-name", f"{quoted(name)} is not an input", advice, name)
    if found.total is not None:
        message = f"{quoted(name)} is the result of {quoted(found.spec.budget)}, and cannot be moved"
        raise error("invalid-value", message, "make the signal an input of this file", name)
    return found


def detection_task(top: CompiledBudget, output: Output, spec: DetectionSpec, is_temperature: bool) -> DetectionTask:
    if output.unit.dimension == LEVEL or (is_temperature and not output.unit.has_true_zero):
        message = f"{quoted(output.name)} is in {output.unit}, where 0 does not mean that there is nothing"
        raise error("invalid-value", message, "ask for the detection of an amount, or of a difference", spec.written)
    gross = _gross_input(top, spec.gross)
    return DetectionTask(
        gross=gross.name,
        slot=gross.slot,
        unit=gross.estimate.unit,
        alpha=spec.alpha,
        beta=spec.beta,
        gamma=spec.gamma,
        at=spec.gross,
    )
