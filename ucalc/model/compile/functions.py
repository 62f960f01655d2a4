"""A budget's own functions, `W(t) = 1 + A*t`: their order, the names that they use, and their size once written out."""

from collections.abc import Container, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ucalc.diagnostics import Faults, error, quoted
from ucalc.expression.parser import BUILT_IN, Equation, Expression
from ucalc.expression.tokens import name_key
from ucalc.text import Span

DEEPEST_CALL = 50
MOST_WRITTEN_OUT = 100_000


class OwnFunction(NamedTuple):
    """`arguments` are keys. The rest counts the functions that it calls: `uses` are the names of the budget in it."""

    name: Span
    arguments: tuple[str, ...]
    body: Expression
    uses: tuple[Span, ...] = ()
    size: int = 0
    depth: int = 0


OwnFunctions = Mapping[str, OwnFunction]


def is_function(equation: Equation) -> bool:
    return equation.left.nodes[-1].call is not None


def cycle_route(names: Sequence[object]) -> str:
    return " → ".join(map(str, names if len(names) < 10 else [*names[:4], "...", *names[-2:]]))


def _called(expression: Expression, functions: OwnFunctions) -> list[OwnFunction]:
    return [functions[key] for at in expression.calls() if (key := name_key(str(at))) in functions] if functions else []


def names_used(expression: Expression, functions: OwnFunctions, arguments: Container[str] = ()) -> list[Span]:
    """The names of the budget in an expression, and in the functions that it calls."""
    own = [at for at in expression.names() if not arguments or name_key(str(at)) not in arguments]
    called = {each.name: each for each in _called(expression, functions)}
    return own + [at for each in called.values() for at in each.uses]


def calls_beneath(expression: Expression, functions: OwnFunctions) -> list[Span]:
    """The calls in an expression, and in the functions that it calls. Their number is within the limit of size."""
    return expression.calls() + [
        at for each in _called(expression, functions) for at in calls_beneath(each.body, functions)
    ]


def _defined(equation: Equation) -> OwnFunction:
    *nodes, root = equation.left.nodes
    assert root.call is not None
    name = root.call.name
    if str(name) in BUILT_IN:
        advice = "give a function of your own another name; an equation that must be solved goes under `implicit`"
        raise error("syntax", f"{quoted(name)} is built in, and cannot be defined", advice, name)
    if not all(node.is_name for node in nodes):
        advice = f"define a function as `{name}(x) = ...`; an equation that must be solved goes under `implicit`"
        raise error("syntax", f"the arguments of {quoted(name)} must be names here", advice, equation.name)
    arguments = tuple(name_key(str(at)) for at in equation.left.names())
    if len(set(arguments)) < len(arguments):
        raise error("duplicate-key", f"{quoted(name)} has two arguments of one name", "rename one", equation.name)
    return OwnFunction(name, arguments, equation.right)


def _in_order(functions: OwnFunctions) -> list[str]:
    needs = {key: [name_key(str(each.name)) for each in _called(own.body, functions)] for key, own in functions.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as cycle:
        names = [functions[key].name for key in reversed(cycle.args[1])]
        advice = "a function cannot call itself; an iteration is an equation under `implicit`, which ucalc solves"
        raise error("cycle", f"{quoted(names[0])} calls itself: {cycle_route(names)}", advice, names[0]) from None


def _measured(function: OwnFunction, earlier: OwnFunctions) -> OwnFunction:
    called = _called(function.body, earlier)
    size = len(function.body.nodes) + sum(each.size for each in called)
    depth = 1 + max((each.depth for each in called), default=0)
    if size > MOST_WRITTEN_OUT:
        message = f"written out, {quoted(function.name)} contains more than {MOST_WRITTEN_OUT} operations"
        raise error("limit", message, "pass a value as an argument, where it is now worked out twice", function.name)
    if depth > DEEPEST_CALL:
        message = f"functions call each other more than {DEEPEST_CALL} deep"
        raise error("limit", message, "join some of them", function.name)
    uses = {name_key(str(at)): at for at in names_used(function.body, earlier, function.arguments)}
    return function._replace(uses=tuple(uses.values()), size=size, depth=depth)


def own_functions(equations: Iterable[Equation], fits: Iterable[str]) -> OwnFunctions:
    """Functions and fits have their names to themselves, so `R = R(t)` is sound."""
    faults, fit_keys = Faults(), set(map(name_key, fits))
    defined: dict[str, OwnFunction] = {}
    for equation in filter(is_function, equations):
        with faults:
            function = _defined(equation)
            key = name_key(str(function.name))
            if key in fit_keys or defined.setdefault(key, function) is not function:
                advice = "give each function and fit its own name; for pieces, use `if(a < b, x, y)`"
                raise error("duplicate-key", f"{quoted(function.name)} is defined twice", advice, function.name)
    faults.check()
    found: dict[str, OwnFunction] = {}
    for key in _in_order(defined):
        found[key] = _measured(defined[key], found)
    return found


def check_written_out(expressions: Iterable[Expression], functions: OwnFunctions) -> None:
    """Each call is written out in its place, so all calls together have the limit that one has."""
    total = 0
    for expression in expressions:
        total += sum(each.size for each in _called(expression, functions))
        if total > MOST_WRITTEN_OUT:
            message = f"written out, the calls of functions hold more than {MOST_WRITTEN_OUT} operations"
            raise error("limit", message, "name a call that is repeated, and use that name", expression.calls()[0])
