"""Equations as mathematics. One walk serves every notation; a notation only fills in templates."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ucalc.expression.operations import Form, Operation
from ucalc.expression.parser import BUILT_IN, Equation, Expression
from ucalc.references.catalogue import reference_functions
from ucalc.report.formats.si import si_figures, si_unit
from ucalc.report.formats.symbols import Symbol, symbol_of
from ucalc.report.wording.numbers import typed
from ucalc.units.numbers import Quantity
from ucalc.units.unit import ONE

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_MOST_NODES = 1500
_DEEPEST = 12
_WITH_J = ("complex", "polar", "conj")
_SYMBOLS = {"re": "Re", "im": "Im"}


class Notation(NamedTuple):
    """Templates take their operands as {0} and {1}. The functions escape users' text."""

    italic: Callable[[str], str]
    upright: Callable[[str], str]
    signs: dict[str, str]
    subscript: str
    fraction: str
    power: str
    root: str
    brackets: str
    bars: str
    function: str
    quantity: str
    # It takes both branches, the comparison, and the words "if" and "otherwise".
    cases: str
    symbol: Callable[[str], Symbol] = symbol_of


class _Typeset(NamedTuple):
    """`pieces` are where a line may break. A product that `is_negated` starts with its minus sign."""

    pieces: list[str]
    rank: int
    depth: int = 0
    is_negated: bool = False
    is_fraction: bool = False

    def __str__(self) -> str:
        return "".join(self.pieces)


def source_text(equation: Equation) -> str:
    return " ".join(re.sub(r"#.*", "", str(equation.at)).split())


def _name(name: str, notation: Notation) -> str:
    base, index = notation.symbol(name)
    if not index:
        return notation.italic(base)
    return notation.subscript.format(notation.italic(base), notation.upright(index))


def _number(quantity: Quantity, notation: Notation) -> _Typeset:
    as_typed = typed(quantity.number, quantity.unit or ONE, quantity.at)
    mantissa, _, exponent = (as_typed.text if as_typed else f"{quantity.number:.15g}").partition("e")
    number = notation.upright(si_figures(mantissa))
    rank = _SUM if mantissa[0] == "-" else _ATOM
    if exponent:
        ten = notation.power.format(notation.upright("10"), notation.upright(str(int(exponent)).replace("-", "−")))
        number += notation.signs["×"] + ten
        rank = min(rank, _PRODUCT)
    if quantity.unit and quantity.unit.symbol:
        number = notation.quantity.format(number, notation.upright(si_unit(quantity.unit.symbol)))
        rank = min(rank, _PRODUCT)
    return _Typeset([number], rank)


def _at_least(operand: _Typeset, rank: int, notation: Notation) -> _Typeset:
    """The operand, in brackets where it binds less tightly than its place demands."""
    if operand.rank >= rank:
        return operand
    return _Typeset([notation.brackets.format(operand)], _ATOM, operand.depth + 1)


def _infix(sign: str, rank: int, first: _Typeset, second: _Typeset, notation: Notation) -> _Typeset:
    """The result takes over the pieces of its left operand, which keeps a long sum linear in time."""
    left, right = _at_least(first, rank, notation), _at_least(second, _PRODUCT, notation)
    left.pieces.extend([notation.signs[sign] + right.pieces[0], *right.pieces[1:]])
    return _Typeset(left.pieces, rank, max(left.depth, right.depth))


def _call(name: str, operands: list[_Typeset], notation: Notation) -> _Typeset:
    """A function with a name of its own is upright, and one that a budget has named is a symbol like any other."""
    is_named = name in BUILT_IN or name in reference_functions()
    symbol = notation.upright(_SYMBOLS.get(name, name)) if is_named else _name(name, notation)
    arguments = notation.brackets.format(notation.signs[","].join(map(str, operands)))
    depth = max(operand.depth for operand in operands) + 1
    return _Typeset([notation.function.format(symbol, arguments)], _ATOM, depth)


def _complex(name: str, operands: list[_Typeset], notation: Notation) -> _Typeset:
    """a + j·b, r·e^(j·φ) and Z*, as engineers write them."""
    first, last, j = operands[0], operands[-1], _Typeset([notation.upright("j")], _ATOM)
    if name == "complex":
        return _infix("+", _SUM, first, _infix("*", _PRODUCT, j, last, notation), notation)
    if name == "polar":
        turn = notation.power.format(notation.upright("e"), _infix("*", _PRODUCT, j, last, notation))
        return _infix("*", _PRODUCT, first, _Typeset([turn], _POWER, last.depth + 1), notation)
    star = notation.power.format(_at_least(first, _ATOM, notation), notation.signs["star"])
    return _Typeset([star], _POWER, first.depth + 1)


def _operation(operation: Operation, operands: list[_Typeset], notation: Notation) -> _Typeset:
    first, last = operands[0], operands[-1]
    depth = max(operand.depth for operand in operands) + 1
    match operation.form:
        case Form.SUM:
            return _infix(operation.name, _SUM, first, last, notation)
        case Form.PRODUCT if first.is_negated:
            product = _infix(operation.name, _PRODUCT, first._replace(rank=_PRODUCT), last, notation)
            return product._replace(rank=_SUM, is_negated=True)
        case Form.PRODUCT:
            return _infix(operation.name, _PRODUCT, first, last, notation)
        case Form.NEGATION:
            negated = notation.signs[operation.name] + str(_at_least(first, _PRODUCT, notation))
            return _Typeset([negated], _SUM, depth, is_negated=True)
        case Form.FRACTION:
            # Bars alone would hardly tell (a/b)/c from a/(b/c).
            above, below = (_at_least(each, _ATOM, notation) if each.is_fraction else each for each in (first, last))
            return _Typeset([notation.fraction.format(above, below)], _POWER, depth, is_fraction=True)
        case Form.POWER:
            return _Typeset([notation.power.format(_at_least(first, _ATOM, notation), last)], _POWER, depth)
        case Form.ROOT:
            return _Typeset([notation.root.format(first)], _ATOM, depth)
        case Form.BARS:
            return _Typeset([notation.bars.format(first)], _ATOM, depth)
        case Form.RELATION:
            return _Typeset([f"{first}{notation.signs[operation.name]}{last}"], _SUM, depth)
        case Form.CASES:
            words = map(notation.upright, ("if", "otherwise"))
            return _Typeset([notation.cases.format(*operands, *words)], _SUM, depth)
        case Form.CALL:
            return _call(operation.name, operands, notation)


def _side(expression: Expression, notation: Notation) -> list[str] | None:
    done: list[_Typeset] = []
    for node in expression.nodes:
        if node.operation is not None:
            done.append(_operation(node.operation, [done[index] for index in node.operands], notation))
        elif node.call is not None and node.call.function in _WITH_J:
            done.append(_complex(node.call.function, [done[index] for index in node.operands], notation))
        elif node.call is not None:
            series = [_Typeset([_name(str(name), notation)], _ATOM) for name in node.call.series]
            done.append(_call(node.call.function, [*(done[index] for index in node.operands), *series], notation))
        elif node.quantity is not None:
            done.append(_number(node.quantity, notation))
        else:
            done.append(_Typeset([_name(str(expression.span(node)), notation)], _ATOM))
        if done[-1].depth > _DEEPEST:
            return None
    return done[-1].pieces


def typeset(equation: Equation, notation: Notation) -> list[str] | None:
    """The pieces of an equation, or None for one that is too large to be read as mathematics."""
    if len(equation.left.nodes) + len(equation.right.nodes) > _MOST_NODES:
        return None
    left, right = _side(equation.left, notation), _side(equation.right, notation)
    return left and right and [*left, notation.signs["="] + right[0], *right[1:]]
