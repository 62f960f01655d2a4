"""Every method, by name."""

from typing import Any

from ucalc.diagnostics import Faults, error, quoted, suggestion
from ucalc.methods.bounding import formulas, grabe
from ucalc.methods.method import Method
from ucalc.methods.sampled import convolution, monte_carlo
from ucalc.methods.variance import bayes, gum, inc1, kren, second_order
from ucalc.schema.fields import keyword
from ucalc.schema.section import validate
from ucalc.text import Text

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        gum.GUM,
        second_order.SECOND_ORDER,
        monte_carlo.MONTE_CARLO,
        convolution.CONVOLUTION,
        bayes.BAYES,
        inc1.INC_1,
        kren.KREN,
        grabe.GRABE,
        *formulas.FORMULAS,
    )
}
ALIASES = {"mc": "monte-carlo", "montecarlo": "monte-carlo", "křen": "kren", "inc1": "inc-1"}


def find_method(name: Text) -> Method:
    return METHODS[keyword(name, METHODS, ALIASES)]


def read_options(written: dict[Any, Any]) -> dict[str, Any]:
    """The options that a file states, by method. All are checked, whichever method runs."""
    found, faults = {}, Faults()
    for name, node in written.items():
        with faults:
            key = name.lower().replace("_", "-").replace(" ", "-")
            method = METHODS.get(ALIASES.get(key, key))
            if method is None:
                advice = suggestion(name, METHODS, "options go under their method: `monte-carlo: {trials: 1e6}`")
                raise error("unknown-key", f"{quoted(name)} is not a method", advice, name)
            if method.name in found:
                raise error("duplicate-key", f"the options of `{method.name}` appear twice", "join them", name)
            if method.options:
                found[method.name] = validate(method.options, node)
            elif node:
                raise error("unknown-key", f"`{method.name}` has no options", "k and p go under `coverage`", name)
    faults.check()
    return found
