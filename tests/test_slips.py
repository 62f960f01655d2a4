"""Help must be safe to follow blindly."""

import pytest
from support import budget, evaluation

from ucalc.slips import slips_for


def help_for(text):
    return evaluation(text).diagnostics[0].help


@pytest.mark.parametrize(
    ("typed", "known"),
    [
        ("standrad", "standard"),
        ("expandd", "expanded"),
        ("resolutiom", "resolution"),
        ("halfwidth", "half_width"),
        ("half_with", "half_width"),
        ("input", "inputs"),
        ("m_s", "m_S"),
        ("t_ambeint", "t_ambient"),
    ],
)
def test_a_slip_of_typing_is_corrected(typed, known):
    assert slips_for(typed, ["other", known]) == [known]


@pytest.mark.parametrize(
    ("typed", "known"),
    [
        ("width", "half_width"),
        ("t1", "t2"),
        ("V_S", "V_X"),
        ("d", "D"),
        ("t_cold", "t_hold"),
        ("p_max", "p_min"),
        ("standardA", "standardB"),
        ("dt_ref", "t_ref"),
        ("run_01.csv", "run_02.csv"),
        ("R_1_11", "R_11_1"),
        ("normal", "lognormal"),
    ],
)
def test_a_word_that_is_merely_alike_is_not_offered(typed, known):
    assert slips_for(typed, [known]) == []


@pytest.mark.parametrize(
    ("unit", "offered", "withheld"),
    [
        ("gm", "`g`", "`Gm`"),
        ("lbs", "`lbf` for a force", "did you mean"),
        ("Nl/min", "which conditions", "`nl`"),
        ("mPas", "`mPa s`", "`mPa`"),
        ("Gal", "US gallon", "`cal`"),
        ("Kg", "`kg` (kilogram)", " or "),
        ("mpa", "`mPa` (millipascal) or `MPa` (megapascal)", "declare"),
        ("mbars", "`mbar` (millibar)", " or "),
        ("celcius", "`celsius`", " or "),
        ("mbq", "becquerel", "`mbar`"),
        ("ppq", "declare", "did you mean"),
    ],
)
def test_an_unknown_unit_is_offered_none_of_another_size(unit, offered, withheld):
    advice = help_for(budget("y = x", x=f"value: 1 {unit}, standard: 0.1"))
    assert offered in advice and withheld not in advice


@pytest.mark.parametrize(
    ("keys", "offered"),
    [
        ("width: 2", "full step is `resolution`"),
        ("tolerance: 2", "for a whole band write `limits"),
        ("variance: 4", "square root"),
        ("standard: 2, k: 2", "`expanded`: if the figure is of that kind, write it under that key"),
        ("sd: 2", "`pooled_sd`"),
        ("resolution: ±2", "`half_width: a`"),
        ("expanded: 2, k: 95 %", "no unit, percent sign"),
    ],
)
def test_help_for_a_statement_names_what_changes_the_number(keys, offered):
    assert offered in help_for(budget("y = x", x=f"value: 1, {keys}"))


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("sqr", "`x^2`"),
        ("log2", "ln(x)/ln(2)"),
        ("arctan", "mean `atan`?"),
        ("SIN", "mean `sin`?"),
        ("sinc", "product"),
    ],
)
def test_an_unknown_function_is_not_swapped_for_one_that_looks_alike(name, offered):
    assert offered in help_for(budget(f"y = {name}(x)", x="value: 1, standard: 0.1"))
