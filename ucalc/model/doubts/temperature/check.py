"""Temperatures that are used as if their scale started at absolute zero.

No offset is ever applied unasked, so `t + δt` and `α*(t - t0)` mean what they mean on paper. This pass finds the
places where that would be wrong. It depends on the values, and runs for each point.
"""

from collections.abc import Sequence
from itertools import chain

from ucalc.diagnostics import MOST_ERRORS, Diagnostic, Meaning, error, quoted, refusal
from ucalc.edits import Edit, around, as_factor
from ucalc.expression.operations import TO_SCALE, UnitRule
from ucalc.expression.program import Step
from ucalc.model.doubts.temperature.makeup import NO_TEMPERATURE, Makeup
from ucalc.model.writing import Compiled
from ucalc.text import Located, Span
from ucalc.units.scales import DIFFERENCE, HOT, ICE, ZEROS, is_zero_of, per_kelvin
from ucalc.units.unit import TEMPERATURE, Scale, Unit

_LARGEST_CORRECTION = 2.0  # Up to so many kelvins, a term that is added to 0 °C is surely a difference.
_LEAST_OFFSET = 50.0  # In kelvins. The offsets of empirical formulas are larger, and most reference temperatures less.
_COLDEST = 0.3  # In kelvins. Less is a correction, and no temperature, wherever it stands beside degrees.
_NEARLY = 0.3  # Of a value in K. No correction comes so near the temperature that it corrects.
_ICE_NOISE = 1e-9  # What a conversion of units may do to 273.15 K.
_ADVICE = (
    "a formula that is made for °C takes the number `t/[1 °C]`; only a law of absolute temperature takes `kelvin(t)`; "
    "and a difference is written in K"
)
_OF_FACTORS = (UnitRule.PRODUCT, UnitRule.QUOTIENT, UnitRule.POWER, UnitRule.ROOT)
_WHOLE = "which takes the place of any offset or factor of your own"
_MIXED = f"convert one with `celsius(t)` or `fahrenheit(t)`, {_WHOLE}; write a difference in K or `delta_degF`"
_SUM_ADVICE = "write the offset of a formula that is made for °C in °C too; for a temperature in K use `celsius(T)`"


class TemperatureCheck:
    """`sources` holds the scale that each `kelvin`, `celsius` or `fahrenheit` was compiled to convert from."""

    def __init__(self, compiled: Compiled, sources: dict[int, Scale]) -> None:
        self.program, self.units, self.spans, self.values, self.exact, self.writing = compiled
        self.sources = sources
        self.makeups: dict[int, Makeup] = {}
        self.refusals: list[Diagnostic] = []
        # For each product or power of a temperature, the slot of that temperature.
        self.temperatures: dict[int, int] = {}
        # The divisions by a large exact temperature, which only an empirical formula may make.
        self.exact_divisions: list[int] = []
        # The divisions of a Celsius temperature by an exact 273.15 degrees.
        self.over_zero: set[int] = set()
        # The exact leaves in K that are the offset of an empirical formula, and so count as degrees.
        self.kelvin_offsets: set[int] = set()

    def refuse(self, message: str, advice: str, at: Located | None, *meanings: Meaning) -> None:
        self.refusals.append(refusal("temperature-scale", message, advice, at, *meanings))

    def find_kelvin_offsets(self, steps: Sequence[Step]) -> None:
        """As the 237.3 K of Tetens's `t/(t + [237.3 K])`: it is added to degrees, and the sum is a factor."""
        sums = {step.slot: step.operands for step in steps if step.operation.signs == (1, 1)}
        for _, operation, operands in steps:
            is_product = operation.unit_rule in (UnitRule.PRODUCT, UnitRule.QUOTIENT)
            for position, total in enumerate(operands if is_product else ()):
                is_divisor = operation.unit_rule is UnitRule.QUOTIENT and position == 1
                if total in sums and (is_divisor or self.units[operands[1 - position]].dimension):
                    self.kelvin_offsets.update(
                        offset
                        for offset, other in (sums[total], sums[total][::-1])
                        if offset in self.exact and self.units[offset].scale == "K" and self.units[other].scale == "°C"
                        if self.kelvins(offset) > _LEAST_OFFSET and not self.is_ice_point(offset)
                    )

    def follow(self, steps: Sequence[Step]) -> None:
        self.find_kelvin_offsets(steps)
        for step in steps:
            self.makeups[step.slot] = self.step(step)
        if not any(makeup.has_offset for makeup in self.makeups.values()):
            for slot in self.exact_divisions:
                self.refuse_product(slot, "is a divisor")

    def kelvins(self, slot: int) -> float:
        return float(self.values[slot]) * float(self.units[slot].factor)

    def makeup(self, slot: int) -> Makeup:
        return self.makeups[slot] if slot in self.makeups else self.leaf(slot)

    def leaf(self, slot: int) -> Makeup:
        unit = self.units[slot]
        if unit.scale.startswith("°") or slot in self.kelvin_offsets:
            degrees = Makeup(has_degrees=True, degrees=1)
            if self.values[slot] == 0:
                return degrees._replace(most=1, zero_celsius=unit.scale == "°C", zero_fahrenheit=unit.scale == "°F")
            if slot in self.exact and abs(self.kelvins(slot)) > _LEAST_OFFSET:
                degrees = degrees._replace(offset=self.kelvins(slot))
            return degrees._replace(fahrenheit=1) if unit.scale == "°F" else degrees._replace(celsius=1)
        if unit.scale:
            value = self.kelvins(slot)
            if abs(abs(value) - ICE) < _ICE_NOISE:
                return Makeup(ice=round(value / ICE))
            return Makeup(kelvin=value, hot=1 if value > HOT else 0)
        power = unit.degrees or per_kelvin(unit)
        return Makeup(degrees=float(power), per_degree=power < 0) if power else NO_TEMPERATURE

    def step(self, step: Step) -> Makeup:
        operands = [self.makeup(operand) for operand in step.operands]
        match step.operation.unit_rule:
            case UnitRule.SUM:
                return self.sum(step, *operands)
            case UnitRule.PRODUCT:
                return self.product(step, *operands)
            case UnitRule.QUOTIENT:
                return self.quotient(step, *operands)
            case UnitRule.CHOICE:
                self.check_alike(step, *operands)
                return operands[0] if operands[0].has_degrees else operands[1]
            case UnitRule.COMPARISON:
                self.check_compared(step, *operands)
                return NO_TEMPERATURE
            case UnitRule.BRANCH:
                self.check_alike(step, *operands[:2])
                return operands[0 if self.values[step.slot] == self.values[step.operands[0]] else 1]
            case UnitRule.CONVERSION | UnitRule.MAGNITUDE:
                return operands[0]
            case UnitRule.NEGATION:
                return operands[0].times(-1)
            case UnitRule.POWER:
                return self.power(step, operands[0], float(self.values[step.operands[1]]))
            case UnitRule.ROOT:
                return self.power(step, operands[0], 0.5)
            case UnitRule.LABEL:
                return self.leaf(step.slot)
            case UnitRule.ARGUMENT:
                self.check_product(step.operands[0])
                return self.leaf(step.slot)
            case UnitRule.TEMPERATURE_SCALE:
                return self.rescaled(step)
            case UnitRule.WEIGHTED_SUM:
                return self.weighted_sum(step, operands[1:])
            case UnitRule.PURE | UnitRule.ANGLE | UnitRule.NORM | UnitRule.DIRECTION:
                for operand in step.operands:
                    self.check_product(operand)
                return NO_TEMPERATURE

    def sum(self, step: Step, left: Makeup, right: Makeup) -> Makeup:
        """1 + t/[273.15 K] is a ratio of absolute temperatures."""
        sign = step.operation.signs[1]
        for one, other in (step.operands, step.operands[::-1]):
            if one in self.over_zero and sign > 0 and other in self.exact and self.values[other] == 1:
                self.exact_divisions = [slot for slot in self.exact_divisions if slot != one]
                return NO_TEMPERATURE
        total = left.plus(right.times(sign))
        has_exact_kelvins = any(slot in self.exact and self.units[slot].scale == "K" for slot in step.operands)
        if not (has_exact_kelvins and total.starts_at_absolute_zero):
            self.check_alike(step, left, right)
        return total

    def weighted_sum(self, step: Step, terms: list[Makeup]) -> Makeup:
        total = NO_TEMPERATURE
        for weight, term in zip(self.values[step.operands[0]], terms, strict=True):
            total = total.plus(term.times(float(weight)))
        return total._replace(degrees=float(self.units[step.slot].degrees))

    def power(self, step: Step, base: Makeup, exponent: float) -> Makeup:
        multiplied_at = step.slot if self.takes_temperature(step, 0) else base.multiplied_at
        is_empirical = base.is_empirical or base.has_offset
        if exponent < 0 and not is_empirical:
            self.refuse_product(multiplied_at, "is raised to a power")
        degrees, per_degree = base.degrees * exponent, base.per_degree
        return Makeup(degrees=degrees, per_degree=per_degree, multiplied_at=multiplied_at, is_empirical=is_empirical)

    def takes_temperature(self, step: Step, position: int) -> bool:
        """Whether an operand is a temperature on a scale that does not start at absolute zero."""
        makeup = self.makeup(step.operands[position])
        if not makeup.scale or makeup.starts_at_absolute_zero:
            return False
        self.temperatures[step.slot] = step.operands[position]
        return True

    def source(self, slot: int, written: Scale, at: Span | None) -> Scale:
        """The scale that a value is on. `written` is that of its first term in degrees, for a sum that is at 0 °."""
        makeup = self.makeup(slot)
        if makeup.scale:
            return makeup.symbol
        if makeup.ice < 0:
            return "°C"
        if makeup.ice > 0 or not makeup.has_degrees or abs(makeup.kelvin) > HOT:
            return "K"
        if abs(makeup.kelvin) > _LARGEST_CORRECTION:
            message = f"it is not clear whether the {makeup.kelvin:.6g} K in this sum is a temperature or a difference"
            raise error("temperature-scale", message, "write all terms of the sum in K, or all in degrees", at)
        return written

    def rescaled(self, step: Step) -> Makeup:
        compiled, at = self.sources.get(step.slot), self.spans[step.slot]
        if compiled and self.source(step.operands[0], compiled, at) != compiled:
            message = f"with the file's own values this converts from {compiled}, and with these values it would not"
            raise error("temperature-scale", message, "write all terms of its argument on one scale", at)
        argument = self.makeup(step.operands[0])
        in_degrees = self.kelvins(step.operands[0]) - argument.kelvin
        has_zeros = argument.least or argument.most
        is_in_kelvin = compiled == "K" and not (has_zeros and step.operation.scale == "K")
        may_correct = abs(in_degrees) < min(argument.kelvin, DIFFERENCE) and argument.kelvin >= _COLDEST
        if argument.has_degrees and may_correct and not (argument.ice or is_in_kelvin):
            self.refuse_mixed_argument(step, argument.kelvin)
        return self.leaf(step.slot)

    def refuse_mixed_argument(self, step: Step, kelvins: float) -> None:
        """For `kelvin(d + T)`, where only the sizes could say which term is the temperature."""
        leaves, meanings = self.program.leaves_of(step.operands[0]), []
        for scale, other in (("K", "°C"), ("°C", "K")):
            changed = [self.writing.relabelled(leaf, scale) for leaf in leaves if self.units[leaf].symbol == other]
            meanings.append(Meaning(f"if the temperature is the term in {scale}", [*chain.from_iterable(changed)]))
        message = f"the {kelvins:.6g} K in this sum may be the temperature, or a correction of one in degrees"
        advice = "write all terms of the sum in K, or all in degrees"
        self.refuse(message, advice, self.spans[step.slot], *meanings)

    def check_alike(self, step: Step, left: Makeup, right: Makeup) -> None:
        at = self.spans[step.slot]
        if {left.scale, right.scale} == {"Celsius", "Fahrenheit"}:
            raise error("temperature-scale", "a Celsius and a Fahrenheit temperature are combined here", _MIXED, at)
        for one, other, position in ((left, right, 1), (right, left, 0)):
            slot, is_kelvins = step.operands[position], not other.has_degrees and not other.ice
            if one.scale and is_kelvins and self.is_on_kelvin_scale(step, slot, one.symbol):
                term, degrees = (self.writing.operand(step.slot, each) for each in (position, 1 - position))
                function, total = one.scale.lower(), self.writing.formula(step.slot)
                as_temperature = Meaning("if that is a temperature", around(term, f"{function}({{}})"))
                is_added = step.operation.signs and (step.operation.signs[1] > 0 or position == 1)
                difference = term if str(term).isidentifier() else f"({term})"
                moved = f"{function}(kelvin({degrees}) {step.operation.name} {difference})"
                as_difference = Meaning("if it is a difference", around(total, moved) if is_added and term else ())
                message = f"a {one.scale} temperature is summed with {self.kelvins(slot):.6g} K, with no offset"
                self.refuse(message, _SUM_ADVICE, at, as_temperature, as_difference)

    def is_on_kelvin_scale(self, step: Step, slot: int, scale: Scale) -> bool:
        """For an operand in K beside a temperature: it is large, or nearly that temperature, as 84 K is −189 °C."""
        first, second = step.operands[:2]
        size, other = abs(self.kelvins(slot)), second if slot == first else first
        return size > HOT or abs(size - self.kelvins(other) - float(ZEROS[scale])) < _NEARLY * size

    def check_compared(self, step: Step, left: Makeup, right: Makeup) -> None:
        """Here 0 °C is the ice point, and no correction. So the scales must agree, unless both are differences."""
        for operand in step.operands:
            self.check_product(operand)
        scales = [self.scale_in_comparison(*each) for each in zip((left, right), step.operands, strict=True)]
        if not all(scales) or scales[0] == scales[1]:
            return
        message = f"this compares a temperature in {scales[0]} with one in {scales[1]}, and no offset is applied"
        advice, at = "bring both to one scale, with `celsius(T)`, `kelvin(t)` or `fahrenheit(t)`", self.spans[step.slot]
        if "K" not in scales or self.kelvins(step.operands[scales.index("K")]) > HOT:
            raise error("temperature-scale", message, advice, at)
        in_kelvin = self.writing.operand(step.slot, scales.index("K"))
        meaning = Meaning("if that is a temperature", around(in_kelvin, f"{TO_SCALE[max(scales)].name}({{}})"))
        self.refuse(message, f"{advice}; write two differences in K", at, meaning)

    def scale_in_comparison(self, makeup: Makeup, slot: int) -> Scale:
        if self.units[slot].dimension != TEMPERATURE:
            return ""
        if makeup.scale:
            return makeup.symbol
        if makeup.is_absolute or (not makeup.has_degrees and self.kelvins(slot) > _LARGEST_CORRECTION):
            return "K"
        if makeup.celsius or makeup.fahrenheit or bool(makeup.zero_celsius) == bool(makeup.zero_fahrenheit):
            return ""
        return "°C" if makeup.zero_celsius else "°F"

    def is_plain_factor(self, slot: int, makeup: Makeup) -> bool:
        return not self.units[slot].dimension and not makeup.degrees and makeup.multiplied_at is None

    def product(self, step: Step, left: Makeup, right: Makeup) -> Makeup:
        first, second = step.operands
        if self.is_plain_factor(second, right):
            return left.times(self.kelvins(second))
        if self.is_plain_factor(first, left):
            return right.times(self.kelvins(first))
        return self.compound(step, left, right, left.degrees + right.degrees, left.per_degree or right.per_degree)

    def quotient(self, step: Step, left: Makeup, right: Makeup) -> Makeup:
        divisor = step.operands[1]
        is_celsius = left.has_degrees and left.scale != "Fahrenheit"
        if is_celsius and self.is_ice_point(divisor):
            self.over_zero.add(step.slot)
        if right.scale and divisor not in self.makeups and self.is_unit(divisor):
            self.check_numerical_value(step, left, right.scale)
            return NO_TEMPERATURE
        if right.offset and divisor not in self.makeups and left.scale in ("", right.scale):
            self.takes_temperature(step, 1)
            self.exact_divisions.append(step.slot)
            return NO_TEMPERATURE
        is_temperature = self.takes_temperature(step, 1) or right.multiplied_at is not None
        if is_temperature and not (right.has_offset or right.is_empirical):
            self.temperatures.setdefault(step.slot, self.temperatures.get(right.multiplied_at or step.slot, divisor))
            self.refuse_product(step.slot, "is a divisor")
            return NO_TEMPERATURE
        if self.is_plain_factor(divisor, right):
            factor = self.kelvins(divisor)
            return left.times(1 / factor if factor else 0.0)
        return self.compound(step, left, right, left.degrees - right.degrees, left.per_degree or right.degrees > 0)

    def is_ice_point(self, slot: int) -> bool:
        return slot in self.exact and bool(self.units[slot].scale) and is_zero_of("Celsius", self.kelvins(slot))

    def is_unit(self, slot: int) -> bool:
        """`[1 °C]`, or the `[100 °C]` of Callendar's equation."""
        return self.values[slot] == 1 or (self.values[slot] == 100 and self.writing.is_literal(slot))

    def check_numerical_value(self, step: Step, dividend: Makeup, scale: str) -> None:
        """t/[1 °C] is the numerical value of t, which is what an empirical formula takes. t must be on that scale."""
        is_in_kelvin = not dividend.has_degrees and abs(dividend.kelvin) > HOT
        if dividend.scale not in ("", scale) or is_in_kelvin:
            message = f"this treats a temperature on another scale as a number of degrees {scale}"
            meaning = Meaning("if it is a temperature", self.converted(step.operands[0], step.slot, scale.lower()))
            advice = f"convert it with `{scale.lower()}(T)`; a difference is divided by `[1 K]`"
            self.refuse(message, advice, self.spans[step.slot], meaning)

    def compound(self, step: Step, left: Makeup, right: Makeup, degrees: float, per_degree: bool) -> Makeup:
        """A product or a quotient of two quantities, whose net power of ° is `degrees`."""
        is_temperature = self.units[step.slot].dimension == TEMPERATURE
        in_degrees = is_temperature and degrees == 1
        is_empirical = any(each.is_empirical or each.has_offset for each in (left, right))
        multiplied_at = None
        if (degrees > 0 or (degrees and is_empirical)) and not (in_degrees and per_degree):
            is_new = self.takes_temperature(step, 1) or self.takes_temperature(step, 0)
            places = (left.multiplied_at, right.multiplied_at, step.slot if is_new else None)
            multiplied_at = next((place for place in places if place is not None), None)
        is_empirical = is_empirical and multiplied_at is not None
        makeup = Makeup(degrees=degrees, per_degree=per_degree, multiplied_at=multiplied_at, is_empirical=is_empirical)
        if in_degrees:
            # A sensor's V/S in °C may be a temperature or a correction, like a term of 0 °C.
            return makeup._replace(most=1, has_degrees=True)
        return makeup._replace(kelvin=self.kelvins(step.slot)) if is_temperature else makeup

    def refuse_product(self, slot: int | None, what: str = "is multiplied or raised to a power") -> None:
        if slot is None or len(self.refusals) >= MOST_ERRORS:
            return
        temperature = self.temperatures[slot]
        symbol, size = self.makeup(temperature).symbol, self.kelvins(temperature)
        meant = size + float(ZEROS[symbol])
        message = f"a temperature in {symbol} {what} here, and counts as {size:.6g} K, not as {meant:.6g} K"
        absolute = Meaning("if it is a temperature", self.converted(temperature, slot, "kelvin"))
        difference = Meaning("if it is a difference", self.as_difference(temperature, slot))
        number = Meaning(f"if the formula counts from 0 {symbol}", self.as_difference(temperature, slot, True))
        self.refuse(message, _ADVICE.replace("°C", symbol), self.spans[slot], absolute, difference, number)

    def uses(self, temperature: int, slot: int) -> list[Span | None]:
        """Where the product at `slot` has a temperature as a factor."""
        steps = self.program.cone(slot).steps
        products = (step for step in steps if step.operation.unit_rule in _OF_FACTORS and temperature in step.operands)
        return [self.writing.operand(step.slot, step.operands.index(temperature)) for step in products]

    def converted(self, temperature: int, slot: int, function: str) -> list[Edit]:
        return [edit for at in self.uses(temperature, slot) for edit in around(at, f"{function}({{}})")]

    def as_difference(self, temperature: int, slot: int, keeps_value: bool = False) -> list[Edit]:
        """Its value is typed in K where it can be, unless it `keeps_value` as a temperature."""
        symbol = self.makeup(temperature).symbol
        unit = "K" if symbol == "°C" else "delta_degF"
        in_formula = (as_factor(at, f"{{}}/[1 {symbol}]*[1 {unit}]") for at in self.uses(temperature, slot))
        is_typed = self.writing.is_literal(temperature) or not keeps_value
        return (self.writing.relabelled(temperature, unit) if is_typed else []) or [*chain.from_iterable(in_formula)]

    def check_product(self, slot: int) -> None:
        """For a value that is used as it is. An empirical formula is on its scale unless its ° meet true kelvins."""
        makeup, dimension = self.makeup(slot), dict(self.units[slot].dimension)
        if not (makeup.is_empirical and (not dimension or dimension.get("K", 0) == makeup.degrees)):
            self.refuse_product(makeup.multiplied_at)

    def output(self, name: str, slot: int, unit: Unit, at: Located | None) -> bool:
        """Check a value against the unit that it is reported in. Says whether it is a temperature on a scale."""
        makeup = self.makeup(slot)
        self.check_product(slot)
        if not unit.scale:
            return False
        wanted = {"°C": "Celsius", "°F": "Fahrenheit"}.get(unit.scale, "")
        if makeup.scale and makeup.scale != wanted:
            function = wanted.lower() or "kelvin"
            advice = f"if it is an error or a rise, report it in {makeup.symbol}, or write each correction in K; only "
            advice += f"if it is a temperature, convert it with `{function}(t)`, {_WHOLE}"
            message = f"{quoted(name)} is a {makeup.scale} temperature, but is reported in {unit}"
            if not self.kelvin_offsets:
                raise error("temperature-scale", message, advice, at)
            self.refuse(message, advice, at)
        message = f"{quoted(name)} is {self.kelvins(slot):.6g} K, but is reported in {unit} with no offset"
        if makeup.starts_at_absolute_zero and not makeup.has_offset:
            self.refuse(message, f"write `kelvin(t)`, {_WHOLE}, and report it in K", at)
        in_kelvin = (not makeup.has_degrees and makeup.ice >= 0) or makeup.is_absolute
        hot = in_kelvin and abs(self.kelvins(slot)) > HOT
        if wanted and hot:
            advice = f"convert it with `{wanted.lower()}(T)`, the inverse of `kelvin(t)`, or give the output the unit K"
            raise error("temperature-scale", message, advice, at)
        return bool(makeup.scale) or hot or makeup.ice < 0
