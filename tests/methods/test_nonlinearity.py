import pytest
from support import budget, codes, messages


@pytest.mark.parametrize(("size", "warned"), [(0.46, True), (0.44, False)])
def test_nonlinear_warns_from_five_percent(size, warned):
    """For x² at 1, u² = 4s² + 2s⁴, which is 5 % more at s = 0.4528."""
    assert codes(budget("y = x^2", x=f"value: 1, standard: {size}")) == (["warning nonlinear"] if warned else [])


@pytest.mark.parametrize(("value", "warned"), [(0.01, True), (1, False)])
def test_nonlinear_on_a_large_dense_model(value, warned):
    inputs = {f"x{i}": f"value: {value / 300}, standard: 0.001" for i in range(300)}
    assert codes(budget(f"y = ({' + '.join(inputs)})^2", **inputs), "gum") == (["warning nonlinear"] if warned else [])


def test_an_input_that_cancels_is_not_nonlinear():
    assert "warning nonlinear" not in codes(budget("y = (V*3)/(V*7)", V="value: 1.1, standard: 0.01"))


@pytest.mark.parametrize(("size", "warned"), [(0.31, False), (0.315, True)])
def test_nonlinear_warns_where_u_would_be_five_percent_less(size, warned):
    """For sin x at 0, u² = s² − s⁴, which is 0.95² of s² at s = 0.3122."""
    text = budget("y = 3*sin(x)", x=f"value: 0, standard: {size}")
    assert codes(text) == (["warning nonlinear"] if warned else [])


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("0.5*a*b", "`a` and `b`: second-order terms would make u 0.5, not 0"),
        ("4*c + 3*a*b", "`a` and `b`: second-order terms would make u 5, not 4"),
        ("10*a^2 + 2.3*b^2 + 2.2*c^2", "`a` and `b`: second-order terms would make u 14.8, not 0"),
        ("sin(2*a) + b", "`a`: second-order terms swamp u"),
    ],
)
def test_nonlinear_names_the_inputs_and_the_effect(expression, words):
    """An input is named from a twentieth of the largest part on, and 2.3² is just over that of 10²."""
    found = messages(
        budget(f"y = {expression}", "columns: [c]", **dict.fromkeys("abc", "value: 0, standard: 1")), "gum"
    )
    assert f"`y` is not linear in {words}" in found


@pytest.mark.parametrize("factor", [1e-40, 1, 1e40])
def test_nonlinear_does_not_depend_on_the_size_of_the_output(factor):
    assert codes(budget(f"y = {factor}*sin(x)", x="value: 0, standard: 0.5")) == ["warning nonlinear"]


def test_many_small_kinks_of_one_input_add_up():
    """The terms come to |x|, whose u is 0.6 and not 1."""
    equation = "y = z" + " + abs(x)/400" * 400
    assert codes(budget(equation, x="value: 0.001, standard: 1", z="value: 0, standard: 1.5")) == ["warning nonlinear"]
