"""The one table of operations: what each computes, and all that the rest of the program needs to know of it.

Operands are numpy scalars or arrays. A function of the model's language is added here and nowhere else.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ucalc.expression import derivatives
from ucalc.expression.derivatives import Higher, Real, none_higher, one_less_square
from ucalc.units.unit import Scale


class UnitRule(Enum):
    """How the unit of the result follows from those of the operands."""

    SUM = auto()  # The operands are of one dimension, and add with the operation's `signs`.
    CHOICE = auto()  # They are of one dimension, and the result is one of them.
    NORM = auto()  # They are of one dimension, and so is the result.
    DIRECTION = auto()  # They are of one dimension, and the result is an angle.
    COMPARISON = auto()  # They are of one dimension, and the result is the margin by which the relation holds.
    BRANCH = auto()  # The first two are of one dimension, and the third, a comparison, chooses between them.
    NEGATION = auto()
    MAGNITUDE = auto()
    PRODUCT = auto()
    QUOTIENT = auto()
    POWER = auto()  # A base with a dimension needs an exact exponent.
    ROOT = auto()
    PURE = auto()  # From a pure number to a pure number.
    ANGLE = auto()  # From a pure number to an angle.
    TEMPERATURE_SCALE = auto()  # From a temperature to the same one on the operation's `scale`.
    # No equation holds the last four. The compiler writes them, and gives the unit itself.
    CONVERSION = auto()
    LABEL = auto()  # The units of the operands have no bearing on it.
    ARGUMENT = auto()  # The operand has been brought to the unit that a formula is made for.
    WEIGHTED_SUM = auto()


class Form(Enum):
    """How an operation is typeset."""

    SUM = auto()
    PRODUCT = auto()
    NEGATION = auto()
    FRACTION = auto()
    POWER = auto()
    ROOT = auto()
    BARS = auto()
    RELATION = auto()
    CASES = auto()
    CALL = auto()


class Growth(Enum):
    """What a function does to the far tails of its operands. Products, quotients and powers have rules of their own."""

    TAME = auto()  # It grows no faster than they do.
    EXPONENTIAL = auto()
    POLE = auto()


class Arity(NamedTuple):
    """How many operands an equation gives an operation. Three or more are taken two at a time."""

    least: int
    most: float
    words: str


_ONE = Arity(1, 1, "one argument")
_TWO = Arity(2, 2, "two arguments")
_THREE = Arity(3, 3, "three arguments")
_TWO_OR_MORE = Arity(2, math.inf, "two or more arguments")


@dataclass(frozen=True, eq=False, kw_only=True, slots=True)
class Operation:
    name: str
    arity: Arity
    unit_rule: UnitRule
    form: Form = Form.CALL
    function: Callable[..., Real]
    # The same function, where it can write into a buffer.
    ufunc: np.ufunc | None
    # The derivatives take the operands and then the result. One that does not exist is NaN or infinite.
    first: Callable[..., tuple[Real, ...]]
    higher: Callable[..., Higher]
    # The first derivatives for decimals, where a float may not hold them although it holds the result.
    wide_first: Callable[..., tuple[Decimal, ...]] | None = None
    # A function of the operands that is 0 where the first derivative jumps.
    kink: Callable[..., Real] | None = None
    # The turn by which its result jumps, where that is an angle.
    period: float = 0.0
    # The operands whose being 0 makes the result 0, whatever the others are.
    vanishes_with: tuple[int, ...] = ()
    growth: Growth = Growth.TAME
    signs: tuple[int, ...] = ()
    scale: Scale = ""
    # For a branch: whether each operand is taken. One that is not may have no value.
    takes: Callable[..., tuple[Real, ...]] | None = None
    # For what is made of other operations, in place of `higher`: writes them into `PlainSteps`, given the operands.
    write_out: Callable[..., int] | None = None

    @property
    def is_curved(self) -> bool:
        """Whether it has second derivatives. A kink does not count."""
        return self.higher is not none_higher or self.write_out is not None

    def __reduce__(self) -> tuple[Callable[[str], "Operation"], tuple[str]]:
        """Equations travel between the processes of a batch, and a lambda cannot."""
        return _named, (self.name,)


def _named(name: str) -> Operation:
    return OPERATIONS[name]


def _smooth(
    name: str,
    ufunc: np.ufunc,
    first: Callable[[Real, Real], Real],
    second: Callable[[Real, Real], Real],
    third: Callable[[Real, Real], Real],
    unit_rule: UnitRule = UnitRule.PURE,
    form: Form = Form.CALL,
    growth: Growth = Growth.TAME,
) -> Operation:
    """A function y of one operand x, with its three derivatives in terms of x and y."""
    return Operation(
        name=name,
        arity=_ONE,
        unit_rule=unit_rule,
        form=form,
        function=ufunc,
        ufunc=ufunc,
        first=lambda x, y: (first(x, y),),
        higher=lambda x, y: {(0, 0): second(x, y), (0, 0, 0): third(x, y)},
        growth=growth,
    )


def _choice(name: str, ufunc: np.ufunc) -> Operation:
    return Operation(
        name=name,
        arity=_TWO_OR_MORE,
        unit_rule=UnitRule.CHOICE,
        function=ufunc,
        ufunc=ufunc,
        first=derivatives.choice_first,
        higher=none_higher,
        kink=operator.sub,
    )


def _temperature_on(name: str, scale: Scale) -> Operation:
    """The compiler adds a second operand: the exact offset between the two scales."""
    return Operation(
        name=name,
        arity=_ONE,
        unit_rule=UnitRule.TEMPERATURE_SCALE,
        function=operator.add,
        ufunc=np.add,
        first=lambda x, offset, y: (1.0, 0.0),
        higher=none_higher,
        scale=scale,
    )


def _comparison(sign: str, margin: Callable[[Real, Real], Real]) -> Operation:
    return Operation(
        name=sign,
        arity=_TWO,
        unit_rule=UnitRule.COMPARISON,
        form=Form.RELATION,
        function=margin,
        ufunc=None,
        first=lambda a, b, y: (margin(1.0, 0.0), margin(0.0, 1.0)),
        higher=none_higher,
    )


def _branch(name: str, holds: Callable[[Real, float], Real]) -> Operation:
    """x where a comparison holds, and else y. On the switch itself it has the slope of the branch that is taken."""

    def function(x: Real, y: Real, margin: Real) -> Real:
        return np.where(np.isnan(margin), np.nan, np.where(holds(margin, 0.0), x, y))[()]

    def takes(x: Real, y: Real, margin: Real) -> tuple[Real, Real, bool]:
        return holds(margin, 0.0), ~holds(margin, 0.0) & ~np.isnan(margin), True

    return Operation(
        name=name,
        arity=_THREE,
        unit_rule=UnitRule.BRANCH,
        form=Form.CASES,
        function=function,
        ufunc=None,
        first=lambda x, y, margin, result: (1.0 * holds(margin, 0.0), 1.0 - holds(margin, 0.0), 0.0),
        higher=none_higher,
        kink=lambda x, y, margin: margin,
        takes=takes,
    )


def _weighted_sum(weights: Real, *terms: Real) -> Real:
    return sum(weight * term for weight, term in zip(weights.T, terms, strict=True))


ADD = Operation(
    name="+",
    arity=_TWO,
    unit_rule=UnitRule.SUM,
    form=Form.SUM,
    function=operator.add,
    ufunc=np.add,
    first=lambda a, b, y: (1.0, 1.0),
    higher=none_higher,
    signs=(1, 1),
)
SUBTRACT = Operation(
    name="-",
    arity=_TWO,
    unit_rule=UnitRule.SUM,
    form=Form.SUM,
    function=operator.sub,
    ufunc=np.subtract,
    first=lambda a, b, y: (1.0, -1.0),
    higher=none_higher,
    signs=(1, -1),
)
NEGATE = Operation(
    name="neg",
    arity=_ONE,
    unit_rule=UnitRule.NEGATION,
    form=Form.NEGATION,
    function=operator.neg,
    ufunc=np.negative,
    first=lambda x, y: (-1.0,),
    higher=none_higher,
)
MULTIPLY = Operation(
    name="*",
    arity=_TWO,
    unit_rule=UnitRule.PRODUCT,
    form=Form.PRODUCT,
    function=operator.mul,
    ufunc=np.multiply,
    first=lambda a, b, y: (b, a),
    higher=lambda a, b, y: {(0, 1): 1.0},
    vanishes_with=(0, 1),
)
DIVIDE = Operation(
    name="/",
    arity=_TWO,
    unit_rule=UnitRule.QUOTIENT,
    form=Form.FRACTION,
    function=operator.truediv,
    ufunc=np.divide,
    first=lambda a, b, y: (1 / b, -y / b),
    higher=derivatives.quotient_higher,
    wide_first=lambda a, b, y: (1 / b, -y / b),
    vanishes_with=(0,),
)
RAISE = Operation(
    name="^",
    arity=_TWO,
    unit_rule=UnitRule.POWER,
    form=Form.POWER,
    function=derivatives.power,
    ufunc=np.power,
    first=derivatives.power_first,
    higher=derivatives.power_higher,
    wide_first=lambda a, b, y: (b * y / a, y * a.ln()),
)

# A change of unit, whose exact factor is the second operand.
CONVERT_TIMES = Operation(
    name="convert*",
    arity=_TWO,
    unit_rule=UnitRule.CONVERSION,
    function=operator.mul,
    ufunc=np.multiply,
    first=lambda x, factor, y: (factor, 0.0),
    higher=none_higher,
)
CONVERT_OVER = Operation(
    name="convert/",
    arity=_TWO,
    unit_rule=UnitRule.CONVERSION,
    function=operator.truediv,
    ufunc=np.divide,
    first=lambda x, factor, y: (1 / factor, 0.0),
    higher=none_higher,
)
# The same number under another unit.
LABEL = Operation(
    name="label",
    arity=_ONE,
    unit_rule=UnitRule.LABEL,
    function=operator.pos,
    ufunc=np.positive,
    first=lambda x, y: (1.0,),
    higher=none_higher,
)
ARGUMENT = replace(LABEL, name="argument", unit_rule=UnitRule.ARGUMENT)
# The first operand holds a weight for each of the others, along its last axis.
WEIGHTED_SUM = Operation(
    name="weighted sum",
    arity=_TWO_OR_MORE,
    unit_rule=UnitRule.WEIGHTED_SUM,
    function=_weighted_sum,
    ufunc=None,
    first=lambda weights, *terms_and_result: (0.0, *weights.T),
    higher=none_higher,
)

_IF, _IF_OR_EQUAL = _branch("if", np.greater), _branch("if or equal", np.greater_equal)
CONDITIONS = {
    "<": (_comparison("<", lambda a, b: b - a), _IF),
    "<=": (_comparison("<=", lambda a, b: b - a), _IF_OR_EQUAL),
    ">": (_comparison(">", operator.sub), _IF),
    ">=": (_comparison(">=", operator.sub), _IF_OR_EQUAL),
}
"""By its sign, each comparison of `if` with the branch that goes with it."""

_LN10 = float(np.log(10))
_FUNCTIONS = (
    Operation(
        name="abs",
        arity=_ONE,
        unit_rule=UnitRule.MAGNITUDE,
        form=Form.BARS,
        function=np.abs,
        ufunc=np.absolute,
        first=lambda x, y: (x / y,),
        higher=none_higher,
        kink=operator.pos,
    ),
    _choice("min", np.minimum),
    _choice("max", np.maximum),
    Operation(
        name="hypot",
        arity=_TWO_OR_MORE,
        unit_rule=UnitRule.NORM,
        function=np.hypot,
        ufunc=np.hypot,
        first=lambda a, b, y: (a / y, b / y),
        higher=derivatives.hypot_higher,
        kink=np.hypot,
    ),
    Operation(
        name="atan2",
        arity=_TWO,
        unit_rule=UnitRule.DIRECTION,
        function=np.arctan2,
        ufunc=np.arctan2,
        first=derivatives.atan2_first,
        higher=derivatives.atan2_higher,
        wide_first=derivatives.atan2_first,
        period=math.tau,
    ),
    _temperature_on("kelvin", "K"),
    _temperature_on("celsius", "°C"),
    _temperature_on("fahrenheit", "°F"),
    _smooth(
        "sqrt",
        np.sqrt,
        first=lambda x, y: 0.5 / y,
        second=lambda x, y: -0.25 / y**3,
        third=lambda x, y: 0.375 / y**5,
        unit_rule=UnitRule.ROOT,
        form=Form.ROOT,
    ),
    _smooth(
        "exp", np.exp, first=lambda x, y: y, second=lambda x, y: y, third=lambda x, y: y, growth=Growth.EXPONENTIAL
    ),
    _smooth("ln", np.log, first=lambda x, y: 1 / x, second=lambda x, y: -1 / x**2, third=lambda x, y: 2 / x**3),
    _smooth(
        "log10",
        np.log10,
        first=lambda x, y: 1 / (_LN10 * x),
        second=lambda x, y: -1 / (_LN10 * x**2),
        third=lambda x, y: 2 / (_LN10 * x**3),
    ),
    _smooth("sin", np.sin, first=lambda x, y: np.cos(x), second=lambda x, y: -y, third=lambda x, y: -np.cos(x)),
    _smooth("cos", np.cos, first=lambda x, y: -np.sin(x), second=lambda x, y: -y, third=lambda x, y: np.sin(x)),
    _smooth(
        "tan",
        np.tan,
        first=lambda x, y: 1 + y * y,
        second=lambda x, y: 2 * y * (1 + y * y),
        third=lambda x, y: (2 + 6 * y * y) * (1 + y * y),
        growth=Growth.POLE,
    ),
    _smooth(
        "asin",
        np.arcsin,
        first=lambda x, y: one_less_square(x) ** -0.5,
        second=lambda x, y: x * one_less_square(x) ** -1.5,
        third=lambda x, y: (1 + 2 * x * x) * one_less_square(x) ** -2.5,
        unit_rule=UnitRule.ANGLE,
    ),
    _smooth(
        "acos",
        np.arccos,
        first=lambda x, y: -(one_less_square(x) ** -0.5),
        second=lambda x, y: -x * one_less_square(x) ** -1.5,
        third=lambda x, y: -(1 + 2 * x * x) * one_less_square(x) ** -2.5,
        unit_rule=UnitRule.ANGLE,
    ),
    _smooth(
        "atan",
        np.arctan,
        first=lambda x, y: 1 / (1 + x * x),
        second=lambda x, y: -2 * x / (1 + x * x) ** 2,
        third=lambda x, y: (6 * x * x - 2) / (1 + x * x) ** 3,
        unit_rule=UnitRule.ANGLE,
    ),
    _smooth(
        "sinh",
        np.sinh,
        first=lambda x, y: np.cosh(x),
        second=lambda x, y: y,
        third=lambda x, y: np.cosh(x),
        growth=Growth.EXPONENTIAL,
    ),
    _smooth(
        "cosh",
        np.cosh,
        first=lambda x, y: np.sinh(x),
        second=lambda x, y: y,
        third=lambda x, y: np.sinh(x),
        growth=Growth.EXPONENTIAL,
    ),
    _smooth(
        "tanh",
        np.tanh,
        first=lambda x, y: np.cosh(x) ** -2,
        second=lambda x, y: -2 * y * np.cosh(x) ** -2,
        third=lambda x, y: (6 * y * y - 2) * np.cosh(x) ** -2,
    ),
    _smooth(
        "asinh",
        np.arcsinh,
        first=lambda x, y: (x * x + 1) ** -0.5,
        second=lambda x, y: -x * (x * x + 1) ** -1.5,
        third=lambda x, y: (2 * x * x - 1) * (x * x + 1) ** -2.5,
    ),
    _smooth(
        "acosh",
        np.arccosh,
        first=lambda x, y: (x * x - 1) ** -0.5,
        second=lambda x, y: -x * (x * x - 1) ** -1.5,
        third=lambda x, y: (2 * x * x + 1) * (x * x - 1) ** -2.5,
    ),
    _smooth(
        "atanh",
        np.arctanh,
        first=lambda x, y: 1 / (1 - x * x),
        second=lambda x, y: 2 * x / (1 - x * x) ** 2,
        third=lambda x, y: (6 * x * x + 2) / (1 - x * x) ** 3,
    ),
)

FUNCTIONS = {each.name: each for each in _FUNCTIONS}
"""The operations that an equation calls by name."""
TO_SCALE: dict[Scale, Operation] = {each.scale: each for each in _FUNCTIONS if each.scale}
"""Those that bring a temperature to a scale, by that scale."""
OPERATIONS = FUNCTIONS | {
    each.name: each
    for each in (
        ADD,
        SUBTRACT,
        NEGATE,
        MULTIPLY,
        DIVIDE,
        RAISE,
        CONVERT_TIMES,
        CONVERT_OVER,
        LABEL,
        ARGUMENT,
        WEIGHTED_SUM,
    )
}
OPERATIONS |= {each.name: each for pair in CONDITIONS.values() for each in pair}
