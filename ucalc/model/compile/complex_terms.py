"""Complex quantities, as pairs of real terms. Their operations are written as real ones, so no method sees any."""

from typing import NamedTuple

from ucalc.diagnostics import Meaning, error, quoted, refusal
from ucalc.edits import around
from ucalc.expression.operations import ADD, DIVIDE, FUNCTIONS, MULTIPLY, NEGATE, RAISE, SUBTRACT, Operation
from ucalc.model.compile.compiler import Compiler, Term
from ucalc.text import Span
from ucalc.units.numbers import Quantity
from ucalc.units.unit import LEVEL

_HIGHEST_POWER = 100


class ComplexTerm(NamedTuple):
    """Both parts are in one unit."""

    re: Term
    im: Term


Value = Term | ComplexTerm


def real(value: Value, what: str, at: Span) -> Term:
    if isinstance(value, ComplexTerm):
        raise error("invalid-value", f"{what} must be real, and is complex", "take its `re`, `im`, `abs` or `arg`", at)
    return value


class ComplexArithmetic(NamedTuple):
    """The steps of one operation, which stands `at` a place in an equation."""

    compiler: Compiler
    at: Span

    def do(self, operation: Operation | str, *operands: Term) -> Term:
        return self.compiler.apply(
            FUNCTIONS[operation] if isinstance(operation, str) else operation, [*operands], self.at
        )

    def number(self, number: float) -> Term:
        return self.compiler.literal(Quantity(number, None, self.at), self.at, checked=True)

    def pair(self, re: Term, im: Term) -> ComplexTerm:
        re, im = self.compiler.matched(re, im, "the real and the imaginary part", self.at)
        if re.unit.dimension == LEVEL:
            advice = "convert a level L to an amplitude first: `10^(L/[20 dB])`"
            raise error("dimension", f"{quoted(self.at)} cannot be made of decibels", advice, self.at)
        return ComplexTerm(re, self.compiler.convert(im, re.unit, self.at)._replace(shown=re.shown))

    def parts(self, value: Value) -> ComplexTerm:
        if isinstance(value, ComplexTerm):
            return value
        return ComplexTerm(value, value._replace(slot=self.compiler.leaf(0.0, value.unit, exact=True).slot))

    def polar(self, magnitude: Term, phase: Term) -> ComplexTerm:
        phase_cos, phase_sin = (self.do(name, phase) for name in ("cos", "sin"))
        return self.pair(self.do(MULTIPLY, magnitude, phase_cos), self.do(MULTIPLY, magnitude, phase_sin))

    def conjugate(self, z: ComplexTerm) -> ComplexTerm:
        return ComplexTerm(z.re, self.do(NEGATE, z.im))

    def squared_magnitude(self, z: ComplexTerm) -> Term:
        return self.do(ADD, self.do(MULTIPLY, z.re, z.re), self.do(MULTIPLY, z.im, z.im))

    def scaled(self, operation: Operation, z: ComplexTerm, factor: Term) -> ComplexTerm:
        return self.pair(self.do(operation, z.re, factor), self.do(operation, z.im, factor))

    def sum(self, operation: Operation, left: Value, right: Value) -> ComplexTerm:
        (a, b), (c, d) = self.parts(left), self.parts(right)
        re = self.do(operation, a, c)
        if isinstance(right, Term):
            return self.pair(re, b)
        if isinstance(left, Term):
            return self.pair(re, d if operation is ADD else self.do(NEGATE, d))
        return self.pair(re, self.do(operation, b, d))

    def product(self, left: Value, right: Value) -> ComplexTerm:
        """(a + jb)(c + jd) = ac − bd + j(ad + bc)"""
        if isinstance(right, Term):
            return self.scaled(MULTIPLY, self.parts(left), right)
        if isinstance(left, Term):
            return self.scaled(MULTIPLY, right, left)
        (a, b), (c, d) = left, right
        ac, bd, ad, bc = (self.do(MULTIPLY, *pair) for pair in ((a, c), (b, d), (a, d), (b, c)))
        return self.pair(self.do(SUBTRACT, ac, bd), self.do(ADD, ad, bc))

    def quotient(self, left: Value, right: Value) -> ComplexTerm:
        """z/w = z·conj(w)/|w|²"""
        if isinstance(right, Term):
            return self.scaled(DIVIDE, self.parts(left), right)
        return self.scaled(DIVIDE, self.product(left, self.conjugate(right)), self.squared_magnitude(right))

    def whole_exponent(self, exponent: Value) -> int:
        if isinstance(exponent, Term):
            exponent = self.compiler.pure(exponent, "an exponent", self.at)
            value = self.compiler.exact_value(exponent)
            if value is not None and value.is_integer() and abs(value) <= _HIGHEST_POWER:
                self.compiler.fix(exponent.slot, "is the power of a complex quantity")
                return int(value)
        message = f"a complex power needs an exact, whole exponent of at most {_HIGHEST_POWER}"
        advice = "write `sqrt(Z)`, `exp(Z)`, or `polar(abs(Z)^p, p*arg(Z))`"
        raise error("invalid-value", message, advice, self.at)

    def power(self, base: ComplexTerm, exponent: int) -> ComplexTerm:
        """By squaring."""
        if exponent < 0:
            return self.quotient(self.number(1), self.power(base, -exponent))
        if exponent < 2:
            return base if exponent else self.parts(self.number(1))
        half = self.power(base, exponent // 2)
        square = self.product(half, half)
        return self.product(square, base) if exponent % 2 else square

    def hyperbolic(self, z: ComplexTerm) -> tuple[ComplexTerm, ComplexTerm]:
        """sinh(a + jb) = sinh a·cos b + j·cosh a·sin b, and cosh(a + jb) = cosh a·cos b + j·sinh a·sin b"""
        sinh, cosh, cos, sin = self.do("sinh", z.re), self.do("cosh", z.re), self.do("cos", z.im), self.do("sin", z.im)
        return (
            self.pair(self.do(MULTIPLY, sinh, cos), self.do(MULTIPLY, cosh, sin)),
            self.pair(self.do(MULTIPLY, cosh, cos), self.do(MULTIPLY, sinh, sin)),
        )

    def check_roles(self, name: str, first: Term, second: Term) -> None:
        """For an angle where a magnitude or a real part should stand."""
        one, other = first.unit, second.unit
        is_phase_alone = first.slot in self.compiler.zeros  # As in exp(complex(0, φ)).
        if name == "polar" and one.is_angle and not other.is_angle:
            message = f"the magnitude of {quoted(self.at)} is an angle"
        elif name == "complex" and other.is_angle and other.factor != 1 and not (one.is_angle or is_phase_alone):
            message = f"the imaginary part of {quoted(self.at)} is an angle"
        else:
            return
        advice = "`polar(r, φ)` takes a magnitude and then a phase"
        magnitude, phase = (
            self.compiler.spans[term.slot] for term in ((second, first) if name == "polar" else (first, second))
        )
        edits = around(self.at, f"polar({magnitude}, {phase})") if magnitude and phase else []
        meaning = Meaning("if they are a magnitude and a phase", edits)
        self.compiler.warnings.append(refusal("unit-convention", message, advice, self.at, meaning))

    def apply(self, operation: Operation, operands: list[Value]) -> Value:
        """An operation of which some operand is complex."""
        first, last = operands[0], operands[-1]
        if operation in (ADD, SUBTRACT):
            return self.sum(operation, first, last)
        if operation is MULTIPLY:
            return self.product(first, last)
        if operation is DIVIDE:
            return self.quotient(first, last)
        z = self.parts(first)
        if operation is RAISE:
            return self.power(z, self.whole_exponent(last))
        if operation is NEGATE:
            return ComplexTerm(self.do(NEGATE, z.re), self.do(NEGATE, z.im))
        if operation.takes:
            assert isinstance(last, Term)
            return self.pair(
                *(self.do(operation, *pair, last) for pair in zip(z, self.parts(operands[1]), strict=True))
            )
        if operation.name == "abs":
            return self.do("hypot", *z)
        if operation.name == "exp":
            return self.polar(self.do("exp", z.re), z.im)
        if operation.name == "sqrt":
            half_phase = self.do(DIVIDE, self.do("atan2", z.im, z.re), self.number(2))
            return self.polar(self.do("sqrt", self.do("hypot", *z)), half_phase)
        if operation.name == "ln":
            return self.pair(self.do("ln", self.do("hypot", *z)), self.do("atan2", z.im, z.re)._replace(shown=None))
        if operation.name in ("sinh", "cosh", "tanh"):
            sinh, cosh = self.hyperbolic(z)
            return {"sinh": sinh, "cosh": cosh}.get(operation.name) or self.quotient(sinh, cosh)
        advice = "a complex one takes `+ - * /`, whole powers, `sqrt exp ln sinh cosh tanh conj`, and `re im abs arg`"
        raise error("invalid-value", f"what `{operation.name}` is given must be real, and is complex", advice, self.at)

    def call(self, name: str, operands: list[Value]) -> Value:
        """One of `COMPLEX_FUNCTIONS`."""
        if name in ("complex", "polar"):
            first, second = (real(each, f"what `{name}` is given", self.at) for each in operands)
            self.check_roles(name, first, second)
            return self.pair(first, second) if name == "complex" else self.polar(first, second)
        z = self.parts(operands[0])
        if name == "arg":
            return self.do("atan2", z.im, z.re)
        if name == "conj":
            return self.conjugate(z) if z is operands[0] else operands[0]
        return z.re if name == "re" else z.im
