"""Rounding for display, once and in decimal arithmetic."""

from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal

# Enough digits to write the largest float to the last place of the smallest.
_EXACT = Context(prec=1400, rounding=ROUND_HALF_UP)
_MOST_LOST = Decimal("0.05")  # The most that rounding U down may take off it (EA-4/02).
_GUARD_PLACES = 8  # Rounding so many places further first turns 1.00499999999999989 into the 1.005 that was meant.
_MOST_STEP_DIGITS = 4  # Enough for 0.125 and 0.0254.


def _cleaned(value: float) -> Decimal:
    """A value without the last digits of binary arithmetic, so that 0.12000000000000001 is an exact 0.12."""
    return Decimal(f"{value:.11e}")


def _to_digits(value: Decimal, digits: int, rounding: str) -> Decimal:
    rounded = Context(prec=digits, rounding=rounding).plus(value)
    return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - digits + 1), context=_EXACT)


def round_uncertainty(value: float, digits: int = 2, mode: str = "nearest", floor: float | None = None) -> Decimal:
    """U to `digits` significant digits. It is rounded up where down would lose over 5 %, or go below `floor`."""
    if not value:
        return Decimal(0)
    exact = _cleaned(value)
    nearest = _to_digits(exact, digits, ROUND_HALF_UP)
    if mode == "up" or exact - nearest > _MOST_LOST * exact or (floor and nearest < _cleaned(floor)):
        return _to_digits(exact, digits, ROUND_CEILING)
    return nearest


def last_place(number: Decimal) -> Decimal:
    """0.01 for 1.20."""
    return Decimal(1).scaleb(int(number.as_tuple().exponent))


def round_like(value: float, uncertainty: Decimal) -> Decimal:
    """A value to the last place of a rounded uncertainty. Beside an uncertainty of 0 it keeps 15 digits."""
    if not uncertainty:
        return Decimal(f"{value + 0.0:.15g}")
    place = last_place(uncertainty)
    rounded = (
        Decimal(repr(value)).quantize(place.scaleb(-_GUARD_PLACES), context=_EXACT).quantize(place, context=_EXACT)
    )
    return rounded if rounded else rounded.copy_abs()


def is_round_step(step: float) -> bool:
    """It is not where a conversion has given it endless digits."""
    return len(_cleaned(step).normalize().as_tuple().digits) <= _MOST_STEP_DIGITS


def round_to_step(value: float, step: float, direction: str | None = None) -> Decimal:
    """To the nearest multiple of a step, or to the next one in a direction."""
    exact = _cleaned(step).normalize()
    steps = _EXACT.divide(Decimal(f"{value:.15g}"), exact).quantize(Decimal(1).scaleb(-_GUARD_PLACES), context=_EXACT)
    whole = steps.quantize(Decimal(1), direction or ROUND_HALF_UP, _EXACT)
    if value > 0 and not whole and direction == ROUND_CEILING:
        whole = Decimal(1)
    return _EXACT.multiply(whole or whole.copy_abs(), exact)


def round_up_near(value: Decimal, uncertainty: Decimal) -> Decimal:
    """To the last place of a rounded uncertainty where that loses nothing, and else up to one place more."""
    if not uncertainty:
        return value
    place = last_place(uncertainty)
    rounded = value.quantize(place, context=_EXACT)
    return rounded if rounded == value else value.quantize(place.scaleb(-1), ROUND_CEILING, _EXACT)


def distance(first: Decimal, second: Decimal) -> Decimal:
    return _EXACT.subtract(first, second).copy_abs()


def exact_sum(first: Decimal, second: Decimal) -> Decimal:
    return _EXACT.add(first, second)


def shifted(value: Decimal, places: int) -> Decimal:
    return value.scaleb(places, _EXACT)


def plain(value: Decimal) -> str:
    return f"{value:f}"
