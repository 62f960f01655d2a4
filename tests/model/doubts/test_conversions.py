"""Conversions that a formula makes by hand where the units make them already."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import allowing, budget, codes, evaluated, evaluation, messages, offers, refused, result, run

REFUSED = ["error unit-convention"]


def written(equations, unit=None, more="", **values):
    """A budget whose inputs have these values, and hardly any uncertainty."""
    inputs = {name: f'value: "{value}", standard: 1e-7' for name, value in values.items()}
    if unit is not None:
        more += f'\noutputs: {{y: {{unit: "{unit}"}}}}'
    return budget(f'"{equations}"' if isinstance(equations, str) else str(equations), more, **inputs)


TWICE = [
    (written("y = c/(1 - w/100)", "mg/kg", c="50 mg/kg", w="20 %"), "50.1 mg/kg as written, and 62.5 mg/kg"),
    (written("y = c/(1 - 0.01*w)", "mg/kg", c="50 mg/kg", w="20 %"), "62.5 mg/kg"),
    (written(["f = w/100", "y = c/(1 - f)"], "mg/kg", c="50 mg/kg", w="20 %"), "62.5 mg/kg"),
    (written("y = m*P/100", "mg", m="100 mg", P="99.5 %"), "0.995 mg as written, and 99.5 mg"),
    (written("y = m*P/100", m="100 mg", P="99.5 %"), "0.995 mg as written, and 99.5 mg"),
    (written("y = m*P/h", "mg", "constants: {h: 100}", m="100 mg", P="99.5 %"), "99.5 mg"),
    (written("y = 100*a/b", "%", a="1 g", b="4 g"), "2500 % as written, and 25 %"),
    (written("y = 100*e/es", "%RH", e="14 hPa", es="28 hPa"), "5000 %RH as written, and 50 %RH"),
    (written("y = (a/b - 1)*1e6", "ppm", a="100.001 Ω", b="100 Ω"), "and 10 ppm"),
    (written("y = (a/b - 1)*10^6", "ppm", a="100.001 Ω", b="100 Ω"), "and 10 ppm"),
    (written("y = (a/b - 1)*1000", "‰", a="101 Ω", b="100 Ω"), "and 10 ‰"),
    (written("y = R*(1 + d*1e-6)", "Ω", R="100 Ω", d="500 ppm"), "100.05 Ω"),
    (written("y = (Fi - F)/F*100 + d", Fi="100.3 kN", F="100 kN", d="0 %"), "0.3 as written, and 0.003"),
    (written("y = 1000*m/V", "mg/L", m="100.28 mg", V="100 mL"), "and 1002.8 mg/L"),
    (written("y = m/(V/1000)", "mg/L", m="100 mg", V="100 mL"), "and 1000 mg/L"),
    (written("y = v/1000", "V", v="1200 mV"), "0.0012 V as written, and 1.2 V"),
    (written("y = a + b/1000", "mm", a="10 mm", b="5 µm"), "10 mm as written, and 10.005 mm"),
    (written("y = 60*V/t", "L/min", V="10 L", t="20 s"), "1800 L/min as written, and 30 L/min"),
    (written("y = 3.6*s/t", "km/h", s="100 m", t="10 s"), "and 36 km/h"),
    (written("y = 25.4*L", "mm", L="2 in"), "and 50.8 mm"),
    (written("y = sin(a*pi/180)", a="30 deg"), "and 0.5 if"),
    (written("y = sin(a/57.3)", a="30 deg"), "and 0.5 if"),
    (written("y = atan(a)*180/pi", "deg", a="1"), "2578.3 deg as written, and 45 deg"),
    (written("y = 2*pi*n*M/60", "W", n="60 rpm", M="1 Nm"), "6.2832 W"),
    (written("y = n*pi/30", "rad/s", n="60 rpm"), "6.2832 rad/s"),
    (written("y = L*(1 + a*1e-6*dt)", "mm", L="1000 mm", a="10 ppm/K", dt="100 K"), "1001 mm"),
    (written("y = 10*log10(P*1000/[1 mW])", P="0.01 W"), "40 as written, and 10 if"),
    (written("y = 60*V/t", V="10 m3", t="20 s"), "30 m³/s as written, and 0.5 m³/s"),
    (written("y = (t - [32 °F])*5/9", t="212 °F"), "100 °F as written"),
    (written("y = L*sin(30)", L="100 mm"), "-98.803 mm as written, and 50 mm if it is in degrees"),
    (written("y = sin(a/2) + cos(a)", a="60"), "and 1 if it is in degrees"),
    (written("y = P/K", P="-10 dBm", K="98 %"), "0.10204 mW if it stands for its power"),
    (written("y = P*(1 + d)", P="20 dBm", d="0"), "100 mW if"),
    (written("y = (P - P0)/P0", P="-9 dBm", P0="-10 dBm"), "-10 dBm, as a factor"),
]


@pytest.mark.parametrize(("text", "readings"), TWICE)
def test_a_conversion_made_twice_is_refused_with_both_results(text, readings):
    assert codes(text) == REFUSED
    assert readings in messages(text)[0]


SOUND = [
    (written("y = c/(1 - w)", "mg/kg", c="50 mg/kg", w="20 %"), 62.5),
    (written("y = c/(1 - w/100)", "mg/kg", c="50 mg/kg", w="20"), 62.5),
    (written("y = c/(1 - w/[1 %]/100)", "mg/kg", c="50 mg/kg", w="20 %"), 62.5),
    (written("y = c*[100 %]/([100 %] - w)", "mg/kg", c="50 mg/kg", w="20 %"), 62.5),
    (written("y = 1000*v", "V", v="1.0002 V"), 1000.2),
    (written("y = [1000 V/V]*v", "V", v="1.2 mV"), 1.2),
    (written("y = 100*v", "V", v="10 mV"), 1),
    (written("y = 100*a/b", a="1 g", b="4 g"), 25),
    (written("y = 100*c", "mg/L", c="2 mg/L"), 200),
    (written("y = sin(a*pi/180)", a="30"), 0.5),
    (written("y = sin(a)", a="30 deg"), 0.5),
    (written("y = sin(pi/2 - a)", a="60 deg"), 0.5),
    (written("y = pi*d^2/4", "mm^2", d="2 cm"), 100 * math.pi),
    (written("y = 2*pi*n*M", "W", n="60 rpm", M="1 Nm"), math.tau),
    (written("y = (a + b)/2", "%", a="10 %", b="20 %"), 15),
    (written("y = v*(1000 + d)", "V", v="1 V", d="0 ppm"), 1000),
    (written("y = c*([21 %] - [11 %])/([21 %] - O2)", "mg/m3", c="60 mg/m3", O2="15 %"), 100),
    (written("y = 20*log10(a/b)", a="1 V", b="10 mV"), 40),
    (written("y = 0.34848*p/[1 hPa]", p="100 kPa"), 348.48),
    (written("y = a/b*P/100*100", "%", a="1", b="2", P="99 %"), 49.5),
    (written("y = 0.01*h/[1 %RH]", h="50 %RH"), 0.5),
    (written("y = 1000*P/[1 mW]", P="2 mW"), 2000),
    (written("y = T/60", T="120 s"), 2),
    (written("y = sin(a)", a="6"), math.sin(6)),
    (written("y = sin(a)", a="30 rad"), math.sin(30)),
    (written("y = sin(w*t)", w="314", t="0.1"), math.sin(31.4)),
    (written("y = [1 mW]*10^(P/[10 dBm])/K", "mW", P="10 dBm", K="50 %"), 20),
    (written("y = P + [10 dB]*log10(K)", P="10 dBm", K="0.1"), 0),
    (written("y = b*P", "dBm", P="10 dBm", b="0.99 dB/dB"), 9.9),
    (written("y = f + d", f="0.98", d="0.5 %"), 0.985),
    (written("y = d + f", "%", f="0.98", d="1 %"), 99),
    (written("y = w - 1", "%", w="1.2 %"), -98.8),
    (written("y = O2 - 0.209", "%", O2="8 %"), -12.9),
    (written("y = 0.5 + d", d="0.4 %"), 0.504),
    (written("y = h + d/100", "%", h="50 %", d="0.3"), 50.3),
    (budget("y = h + d", h="value: 50 %, standard: 1", d="value: 0, standard: 0.5 %"), 50),
    (budget("y = V*(1 + d)", V="value: 10 V, standard: 1e-6", d="value: 0, standard: 5 ppm"), 10),
]


@pytest.mark.parametrize(("text", "estimate"), SOUND)
def test_a_sound_formula_is_quiet(text, estimate):
    assert codes(text) == []
    assert result(text).estimate == pytest.approx(estimate)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (written("y = c*(21 - 11)/(21 - O2)", c="100 mg/m3", O2="15 %"), "counts as 2100 %, not as 21 %"),
        (written("y = 100*c/(100 - w)", c="50 g", w="20 %"), "counts as 10000 %, not as 100 %"),
        (written("y = sin(90 - a)", a="30 deg"), "counts as 5156.62 deg, not as 90 deg"),
        (written("y = h + d", h="50 %RH", d="0"), "`d` has no unit, so a value of 1 counts as 100 %RH, not as 1 %RH"),
        (written("y = d + h", h="50 %RH", d="0.3"), "counts as 30 %RH, not as 0.3 %RH"),
        (written("y = x + d", x="50 ppm", d="0.3"), "counts as 300000 ppm"),
        (written("y = a + d", a="30 deg", d="0"), "counts as 57.2958 deg, not as 1 deg"),
        (written("y = a - b", a="30 deg", b="30.1"), "not as 30.1 deg"),
        (written("y = a - 0.5", a="0.52 %"), "counts as 50 %, not as 0.5 %"),
        (written("y = 0.44*a + 0.28*(100 - a)", a="12 %"), "the bare 100"),
        (written("y = 100 - a - b - c", "%", a="0.2 %", b="0.1 %", c="0.1 %"), "the bare 100 in `100 - a`"),
    ],
)
def test_a_bare_number_beside_a_percentage_or_degrees_is_refused(text, words):
    assert set(codes(text)) == set(REFUSED)
    assert any(words in message for message in messages(text))
    assert len(set(messages(text))) == len(codes(text)) == 1


def test_the_help_for_a_formula_in_percentages_leads_to_its_value():
    """Lawrence's (2005) rule of thumb: the dew point falls by 1 K for every 5 %RH."""
    equation = "y = t - (100 - h)/5*[1 K]"
    (doubt,) = evaluation(written(equation, t="20 °C", h="60 %RH")).diagnostics
    assert '`model: "y = t - (100 - h/[1 %RH])/5*[1 K]"` for 12 °C' in doubt.help
    mended = written(equation.replace("h", "h/[1 %RH]"), t="20 °C", h="60 %RH")
    assert (codes(mended), result(mended).estimate) == ([], pytest.approx(12))


@pytest.mark.parametrize(
    ("factor", "keys"), [("d/100", "standard: 0.05 %"), ("d*1e-6", "components: {a: {half_width: 5 ppm}}")]
)
def test_a_percentage_on_the_uncertainty_alone_is_converted_already(factor, keys):
    text = budget(f"y = V*(1 + {factor})", V="value: 10 V, standard: 1e-6", d=f"value: 0, {keys}")
    assert codes(text) == REFUSED
    assert "the u of `y` is" in messages(text)[0]


def test_another_number_may_hold_the_rest_of_a_conversion():
    text = written("y = V*c*0.014*[1 g/mol]*100/m", "%", V="20 mL", c="0.1 mol/L", m="1 g")
    assert '`model: "y = V*c*14*[1 g/mol]/m"` for 2.8 %' in refused(text).help


def test_an_allowed_figure_is_kept():
    assert result(allowing(TWICE[0][0], "unit-convention")).estimate == pytest.approx(50 / (1 - 0.2 / 100))


def test_points_share_one_refusal():
    points = "points: [{label: a, w: 10 %}, {label: b, w: 30 %}]"
    (message,) = messages(written("y = c/(1 - w/100)", "mg/kg", points, c="63 mg/kg", w="20 %"))
    assert "at the point a (and likewise at 1 more)" in message and "70 mg/kg" in message


def test_the_table_says_which_number_a_percentage_became(write):
    text = written("y = 0.9*h", h="48 %RH")
    assert codes(text) == []
    assert "The equations take h = 48 %RH as 0.48." in run("eval", write("b.yaml", text)).stdout


def test_a_percentage_that_stays_one_needs_no_remark():
    assert evaluated(written("y = a - b", a="48 %RH", b="47 %RH")).results[0].fractions == ()


SIZES = {
    "mass": {"kg": 1e3, "g": 1, "mg": 1e-3, "µg": 1e-6, "lb": 453.59237},
    "volume": {"m3": 1e3, "L": 1, "mL": 1e-3, "µL": 1e-6},
    "time": {"h": 3600, "min": 60, "s": 1, "ms": 1e-3},
    "length": {"km": 1e3, "m": 1, "cm": 1e-2, "mm": 1e-3, "in": 0.0254},
    "voltage": {"kV": 1e3, "V": 1, "mV": 1e-3, "µV": 1e-6},
}
FRACTIONS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}


@st.composite
def formulas(draw):
    """An equation with a place for a factor, the factor that bare numbers would need, and the budget's other parts."""

    def pick(sizes):
        return draw(st.sampled_from(sorted(sizes.items())))

    upper, lower = (SIZES[kind] for kind in draw(st.permutations(sorted(SIZES)))[:2])
    (a, size_a), (b, size_b), (other_a, other_size_a), (other_b, other_size_b) = map(pick, (upper, lower) * 2)
    part, size_part = pick(FRACTIONS)
    shapes = [
        ("y = {}a/b", size_a / size_b * other_size_b / other_size_a, f"{other_a}/{other_b}", (a, b)),
        ("y = a + {}b", other_size_a / size_a, a, (a, other_a)),
        ("y = a*(1 + {}b)", size_part, a, (a, part)),
        ("y = {}(a - b)/b", 1 / size_part, part, (a, a)),
        ("y = a*cos({}b)", math.pi / 180, a, (a, "deg")),
    ]
    return draw(st.sampled_from(shapes))


@settings(max_examples=200)
@given(formulas())
def test_a_model_in_any_units_is_refused_if_and_only_if_its_conversion_is_written_out(formula):
    equation, factor, unit, (unit_a, unit_b) = formula
    values = {"a": f"7 {unit_a}", "b": f"3 {unit_b}"}
    assert REFUSED[0] not in codes(written(equation.format(""), unit, **values))
    assume(not math.isclose(factor, 1))
    assert REFUSED[0] in codes(written(equation.format(f"{factor:.12g}*"), unit, **values))


CONSTANTS = st.integers(500, 2000).map(lambda thousandths: thousandths / 1000)


@settings(max_examples=300)
@given(formulas(), CONSTANTS, st.sampled_from(["{}*", "1/{}*", "{}*pi*", "{0}*{0}*"]))
def test_a_correct_model_with_plain_constants_is_never_refused(formula, constant, form):
    equation, _, unit, (unit_a, unit_b) = formula
    text = written(equation.format(form.format(constant)), unit, a=f"7 {unit_a}", b=f"3 {unit_b}")
    assert REFUSED[0] not in codes(text)


@settings(max_examples=300)
@given(formulas(), CONSTANTS, st.booleans())
def test_a_large_conversion_is_refused_within_a_constant_too_and_either_line_gives_its_figure(
    formula, constant, merged
):
    equation, factor, unit, (unit_a, unit_b) = formula
    assume(abs(math.log10(factor)) >= 1 - 1e-9)
    numbers = f"{constant * factor:.12g}*" if merged else f"{constant}*{factor:.12g}*"
    text, correct, as_written = (
        written(equation.format(each), unit, "method: gum", a=f"7 {unit_a}", b=f"3 {unit_b}").replace("1e-7", "1e-3")
        for each in (numbers, f"[{constant}]*", f"[{constant * factor:.12g}]*")
    )
    lines = offers(text, refused(text))
    found = [result(pasted).estimate for pasted, _ in lines]
    assert found == pytest.approx([result(each).estimate for each in (correct, as_written)], rel=1e-6)
    assert all(named == pytest.approx(figure, rel=1e-4) for (_, named), figure in zip(lines, found, strict=True))


@pytest.mark.parametrize(
    ("equation", "unit", "estimate"),
    [("y = a - b", "dB", 20), ("y = (a + b)/2", "dBm", 0), ("y = a - b + b", "dBm", 10), ("y = g + a", "dBm", 13)],
)
def test_a_difference_of_levels_is_a_gain_and_their_mean_a_level(equation, unit, estimate):
    text = written(equation, more="allow: [unused-input]", a="10 dBm", b="-10 dBm", g="3 dB")
    assert (result(text).unit.symbol, result(text).estimate, codes(text)) == (unit, estimate, [])


def test_a_gain_that_is_reported_as_a_level_is_refused():
    assert codes(written("y = a - b", "dBm", a="10 dBm", b="-10 dBm")) == REFUSED


@pytest.mark.parametrize(
    ("unit", "words"),
    [
        ("ft-lb", "ft-lbf"),
        ("in-lb", "in-lbf"),
        ("oz in", "ozf in"),
        ("kg·cm", "kgf·cm"),
        ("kg/cm2", "kgf/cm2"),
        ("Nm3/h", "normal cubic metre"),
        ("mg/Nm³", "normal cubic metre"),
        ("ms^-1", "m s^-1"),
    ],
)
def test_a_spelling_that_is_often_meant_otherwise_is_refused(unit, words):
    found = refused(written("y = x", x=f"10 {unit}"))
    assert found.code == "unit-convention" and words in found.help


@pytest.mark.parametrize("unit", ["ft-lbf", "kg/m^2", "g mm", "kg m^2", "N m", "Nm", "lb/ft^3", "1/ms"])
def test_a_plain_spelling_is_not(unit):
    assert codes(written("y = x", x=f"10 {unit}")) == []


def test_pounds_in_a_torque_are_pointed_to_pounds_force(write):
    assert "ft-lbf" in run("eval", write("b.yaml", written("y = M", "N m", M="10 ft-lb"))).stderr


def test_a_bare_angle_that_no_output_uses_is_no_doubt():
    assert codes(written(["q = x*sin(30)", "y = x"], "m", x="1 m")) == []


def test_degrees_without_unit_checks_are_pointed_to_their_factor():
    (doubt,) = evaluation(written("y = sin(a)", more="check_units: false", a="30 deg")).diagnostics
    mended = written("y = sin(a*pi/180)", more="check_units: false", a="30 deg")
    assert "`pi/180`" in doubt.help
    assert (codes(mended), result(mended).estimate) == ([], pytest.approx(0.5))
