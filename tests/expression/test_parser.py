import pytest
from support import budget, evaluation, result

X = "value: 2, standard: 0.001"


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("-x^2", -4), ("2^3^x", 512), ("x**-1", 0.5), ("x - 1 - 1", 0), ("8/x/2", 2), ("--x", 2), ("-2^-x", -0.25),
        ("x² × 3 − 1", 11), ("0,5*x", 1), ("max(1, x, 1.5) + min(x, 0)", 2), ("x*pi/pi", 2), ("x*[50 %]", 1),
        ("(" * 200 + "x" + ")" * 200, 2), ("+".join(["x"] * 5000), 10000), ("x" + "^1" * 2000, 2),
    ],
    ids=lambda each: str(each)[:20],
)  # fmt: skip
def test_precedence_and_spellings(expression, value):
    assert result(budget(f"y = {expression}", x=X)).estimate == pytest.approx(value)


@pytest.mark.parametrize(
    ("expression", "code", "column", "message"),
    [
        ("2 x", "syntax", 14, "expected an operator, found `x`"),
        ("(x + 1", "syntax", 12, "this bracket is never closed"),
        ("x +", "syntax", 14, "the equation ends where a name, a number or `(` should follow"),
        ("log(x)", "unknown-name", 12, "`log` may be natural or decimal"),
        ("x + E", "unknown-name", 16, "`E` is not an input, a constant or an equation"),
        ("atan2(x)", "syntax", 12, "`atan2` takes two arguments, not 1"),
        ("max(x, 0,5)", "ambiguous-number", 19, "`0,5` may be one number or two"),
        ("x.real", "syntax", 13, "`.` has no meaning in an equation"),
        ("(" * 201 + "x" + ")" * 201, "limit", 212, "brackets are nested more than 200 deep"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_faults_are_placed(expression, code, column, message):
    (fault,) = evaluation(budget(f"y = {expression}", x=X)).diagnostics
    assert (fault.code, fault.line, fault.column, fault.message) == (code, 1, column, message)


def test_any_name_may_be_declared():
    text = budget("y = lambda*pi + NO - on*µ", "constants: {pi: 3, NO: 010, on: 1, μ: 4}", **{"lambda": X})
    assert result(text).estimate == 12


def test_a_fault_in_a_block_is_on_its_own_line():
    text = budget("|\n  y = a +  # goes on\n      2*x\n  a = x + z", x=X)
    (fault,) = evaluation(text).diagnostics
    assert (fault.line, fault.column) == (4, 11)
