import pytest
from logs import REFUSED, offered, read, reading
from pytest import approx
from support import budget, codes, evaluation, result

BODY = "1,10\n2,12\n3,17\n"
MILLIVOLTS = {
    "instrument's spelling": ("n,U (mVDC)\n" + BODY, "U"),
    "whole heading": ("n,U (mVDC)\n" + BODY, "U (mVDC)"),
    "inside": ("n,U (mV) ch1\n" + BODY, "U"),
    "first": ("n,[mV] U\n" + BODY, "[mV] U"),
    "before other brackets": ("n,U (mV) (S/N: 4)\n" + BODY, "U"),
    "after a comma": ('n,"U, mV (LGR S/N: 1, SEN S/N: 2)"\n' + BODY, "U"),
    "among others in brackets": ('n,"U (mV, DC coupled)"\n' + BODY, "U"),
    "underscore": ("n,U_mV\n" + BODY, "U"),
    "word": ("n,Output millivolts\n" + BODY, "Output"),
    "the heading itself": ("n,mV\n" + BODY, "mV"),
    "beneath": ("n,U\n,mV DC\n" + BODY, "U"),
    "two lines beneath": ("n,U\nRN,mV\n,Avg\n" + BODY, "U"),
    "second line beneath": ("n,U\n,Min\n-,[mV]\n" + BODY, "U"),
    "above": (",mV\nn,U\n" + BODY, "U"),
    "setting": ("Unit: mV\nn,U\n" + BODY, "U"),
    "comment": ("# units = millivolts\nn,U\n" + BODY, "U"),
    "LabVIEW": ("Y_Unit_Label\tg\t\tmVolts\t\nX_Dimension\tTime\nX\ta\tX\tU\tNote\n0\t5\t0\t10\n1\t5\t1\t16\n", "U"),
    "right": ("U,Function\n10,mVDC\n16,mVDC\n", "U"),
    "right, range changes": ("U,Unit\n10,mV\n0.016,Volt DC\n", "U"),
    "left, range changes": ("n,Unit,U\n1,V,0.010\n2,mV,16\n", "U"),
    "left of each": ("n,Unit,U,Unit,I\n1,mV,10,A,2.5\n2,mV,16,A,2.7\n", "U"),
    "right of each": ("I,Unit,U,Unit\n2.5,V,10,mV\n2.7,V,16,mV\n", "U"),
    "no heading": ("10;mV\n0,016;V\n", "1"),
    "further off": ("U,Status,Unit\n10,OK,mV\n0.016,OK,V\n", "U"),
    "an average": ("n,<U/mV>\n" + BODY, "<U/mV>"),
    "under a quantity's name": ("n,Volt_Avg\nTS,mV\n" + BODY, "Volt_Avg"),
    "beside a quantity's name": ("Volts,Unit\n10,mV\n16,mV\n", "Volts"),
    "before a condition": ("n,U (mV) @ 23 °C\n" + BODY, "U"),
    "before all readings": ("n,Unit,Ref,U\n1,mV,1.5,10\n2,V,1.7,0.016\n", "U"),
    "after a symbol": ("n,UmV\n" + BODY, "2"),
    "in camel case": ("n,voltageMillivolts\n" + BODY, "2"),
    "in one character": ("n,U【㎷】\n" + BODY, "U"),
    "hyphen": ("n,U-mV\n" + BODY, "U"),
    "run together": ("n,BattmV\n" + BODY, "BattmV"),
    "in, beneath": ("n,U\n,in mV\n" + BODY, "U"),
    "oscilloscope": ("X,U,Start,Increment,\nSequence,mVolt,-6e-03,1e-05\n0,10,\n1,16,\n", "U"),
    "cells": ("n,U\n1,10 mV DC\n2,+1.6E-02VDC\n", "U"),
}


@pytest.mark.parametrize("way", MILLIVOLTS)
def test_millivolts_wherever_they_stand(write, way):
    found = read(write, *MILLIVOLTS[way])
    assert (found.mean, found.flags) == (approx(0.013), [])


@pytest.mark.parametrize(
    "heading",
    [
        "U (DUT)",
        "U (Probe A)",
        "U [ch1]",
        "U (avg)",
        "U (10 V range)",
        "dV",
        "Channel A",
        "Phase V",
        "t_min",
        "Second reading",
        "Dev",
        "U (as found)",
        "U (min)",
        "Error at 10 mV",
    ],
)
def test_other_words_in_a_heading_are_no_units(write, heading):
    assert read(write, f"n,{heading}\n{BODY}", heading) == (13, 3, [])


@pytest.mark.parametrize(
    "content",
    [
        "U,Result\n10,P\n16,F\n", "Status,U\nN,10\nN,16\n", "U,Unit\n10,DUT 7\n16,DUT 7\n",
        "Range (mV),100\nn,U\n1,10\n2,16\n", "Time unit: ms\nn,U\n1,10\n2,16\n", "Unit,U\nA,10\nB,16\n",
    ],
)  # fmt: skip
def test_neighbours_that_are_no_units(write, content):
    assert read(write, content) == (13, 2, [])


@pytest.mark.parametrize(
    "content",
    [
        "n,U (fur)\n" + BODY, "n,U (x1000)\n" + BODY, "n,U [10^-3 V]\n" + BODY, "n,U\ns,fur\n" + BODY,
        "U,Unit\n10,fur\n16,fur\n", "U\n10 fur\n16 fur\n",
        "n;U, мВ\n1;10\n2;16\n", "Ref,U\nmV,\n1,10\n2,16\n", "Scale,mV\nn,U\n" + BODY,
        "Scale: mV\nn,U\n" + BODY, "U\n10\n# Unit: mV\n16\n",
        "Values in mV\nn,U\n" + BODY,
        "U (V),Unit\n10,V\n16,mV\n", "Ref,Unit,U\n1.5,mV,10\n1.7,mV,16\n", "n,U (мВ)\n" + BODY,
        "n,U mv\n" + BODY, "n,U x1000\n" + BODY, "n,U\n#s,mV\n" + BODY,
        "n,U\n" + BODY + "All in mV\n",
        "Unit: V\nU\n10\n# Unit: mV\n16\n", "U,Ref,Unit\n10,1.5,mV\n16,1.7,mV\n", "U,Operator\n10,mV\n16,mV\n",
        "CH,Range,Unit\nU,50mV,mV\nn,U\n" + BODY,
    ],
)  # fmt: skip
def test_a_hint_that_is_not_used_is_refused(write, content):
    assert read(write, content) == REFUSED
    allowed = evaluation(reading("U", "V") + "\nallow: [data-file]")
    assert (allowed.results[0].figures.estimate, allowed.diagnostics[0].level) == (13, "note")


@pytest.mark.parametrize("top", ["Values in mV\nn,U", "Scale,mV\nn,U", "n,U\n# all in mV"])
def test_file_unit_settles_a_hint_either_way(write, top):
    assert offered(write, f"{top}\n{BODY}") == [(approx(0.013), 3, []), (13, 3, [])]
    assert read(write, f"{top}\n{BODY}", unit="mV") == (13, 3, [])
    assert (
        "`y` is 13 V as written, and 0.013 V if they are in mV" in evaluation(reading("U", "V")).diagnostics[0].message
    )


def test_file_unit_gives_way_to_no_unit_of_its_own_kind(write):
    assert read(write, "n,U (mV)\n" + BODY, more=", file_unit: V") == REFUSED
    assert read(write, "n,U (mA) ch1\n" + BODY).flags == ["error dimension"]
    assert offered(write, "n,U (A)\n" + BODY) == [(13, 3, [])]
    assert read(write, "U\n1000 mV\n2\n", more=", file_unit: V") == (1.5, 2, [])


def test_a_unit_further_down_is_not_taken_for_all_readings(write):
    assert read(write, "U,Unit\n10,fur\n16,mV\n") == REFUSED


def test_a_bare_reading_among_others_needs_its_unit_unless_all_are_the_inputs(write):
    assert offered(write, "U\n1000 mV\n2 V\n3000\n") == [(2, 3, []), (1001, 3, [])]
    assert offered(write, "U\n1000 mV\n2000 mV\n3\n") == [(approx(1.001), 3, []), (2, 3, [])]
    assert read(write, "U\n1000 mV\n2000 mV\n3000\n", unit="mV") == (2000, 3, [])
    assert read(write, "U\n51 %\n52 %\n0.53\n", unit="%") == REFUSED


def test_a_mega_in_capitals_is_refused_where_it_is_far_too_large(write):
    assert sorted(offered(write, "N,U (MV)\n" + BODY)) == [(approx(0.013), 3, []), (13e6, 3, [])]
    assert sorted(offered(write, "N,VOLTAGE (MV)\n" + BODY, "Voltage", "kV")) == [(approx(13e-6), 3, []), (13e3, 3, [])]
    for heading in ("U (MV)", "U_MV", "U (M V)"):
        write("run.csv", f"n,{heading}\n{BODY}")
        assert codes(reading("U", "V") + "\nallow: [data-file]") == ["error data-file"]
    assert read(write, "N,U (MV)\n" + BODY, unit="kV") == (13e3, 3, [])
    assert read(write, "N,U_MV\n" + BODY, "U_MV", "mV") == (13, 3, [])


def test_a_subscript_may_be_a_unit(write):
    assert offered(write, "n,L_m\n" + BODY, "L_m", "mm") == [(13_000, 3, []), (13, 3, [])]
    assert read(write, "n,Length_m\n" + BODY, "Length", "mm") == (13_000, 3, [])
    assert read(write, "Current A,Current B\n10,1\n16,1\n", "Current A", "mA") == REFUSED


@pytest.mark.parametrize(
    ("heading", "unit", "mean"),
    [
        ("Pressure mBar", "kPa", 1.3), ("p (K Pa)", "Pa", 13_000), ("R (k Ohm)", "Ω", 13_000),
        ("Flow mL/min", "L/min", 0.013), ("Speed m/s", "km/h", 46.8), ("Mass m/g", "kg", 0.013),
        ("Elapsed time/min", "s", 780), ("Flow sccm", "slm", 0.013), ("U (B)", "V", 13),
        ("Flow smL/min", "L/min", None), ("U (m V)", "V", None), ("m (G)", "kg", None), ("R (k)", "Ω", None),
    ],
)  # fmt: skip
def test_headings_as_instruments_write_them(write, heading, unit, mean):
    assert read(write, f"n,{heading}\n{BODY}", heading, unit) == ((approx(mean), 3, []) if mean else REFUSED)


@pytest.mark.parametrize("heading", ["L [dBA]", "L [dB SPL]", "L dB(A)", "L (dB(A)) front"])
def test_a_level_of_sound_in_a_heading(write, heading):
    content, more = f"n,{heading}\n1,60\n2,60.2\n", ""
    assert read(write, content, "L", None, more) == (60.1, 2, [])
    assert read(write, content, "L", "dB(A)", more) == (60.1, 2, [])
    assert read(write, content, "L", "V", more).flags == ["error dimension"]


def test_a_level_of_another_weighting_or_in_the_middle_of_a_heading(write):
    assert read(write, "n,L dB(C)\n1,60\n2,60.2\n", "L", "dB(A)").flags == ["error dimension"]
    assert read(write, "n,U dB(µV) peak\n1,60\n2,60.2\n", "U", "V").flags == ["error dimension"]


def test_an_input_without_a_unit_takes_only_a_plain_one(write):
    write("run.csv", "n,U (mVDC)\n" + BODY)
    assert str(result(reading("U", None)).unit) == "mV"
    write("run.csv", "n,U (mV) ch1\n" + BODY)
    text = budget("y = x + d", x='readings: {file: run.csv, column: "U (mV) ch1"}', d="value: 1, standard: 0.1")
    assert (result(text).estimate, codes(text)) == (14, [])


@pytest.mark.parametrize(
    "content",
    ["n,T (*F)\n" + BODY, 'n,"T, °F (S/N: 1)"\n' + BODY, "n,T\n,Deg F\n" + BODY, "n,Unit,T\n1,F,10\n2,F,16\n"],
)
def test_another_scale_is_an_error_whose_help_works(write, content):
    assert read(write, content, "T", "°C").flags == ["error temperature-scale"]
    assert "`celsius(x)`" in evaluation(reading("T", "°C")).diagnostics[0].help
    text = reading("T", "°F").replace("y = x", "y = celsius(x)")
    assert (result(text).estimate, codes(text)) == (approx((13 - 32) / 1.8), [])


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        ("U,Unit\n10,V\n16,A\n", "error data-file"), ("U,Unit\n10,V\n16,fur\n", "error data-file"),
        ("U\n10 V\n16 OVLD\n", "error data-file"), ("U,Unit\n10,°C\n16,°F\n", "error temperature-scale"),
    ],
)  # fmt: skip
def test_a_column_holds_one_quantity(write, content, flag):
    assert read(write, content).flags == [flag]


def test_ranges_change_in_a_long_file(write):
    content = "n,U,Unit\n" + "".join(f"{n},{'2,V' if n % 2 else '1000,mV'}\n" for n in range(10_000))
    assert read(write, content) == (approx(1.5), 10_000, [])


def test_points_take_their_units_in_the_same_way(write):
    write("run.csv", 'label,Unit,Reading,"Ref, mV (S/N: 1)"\na,mV,10,9\nb,Volt DC,2,1999\nMax,V,3,2999\n')
    text = budget("y = x - r", x="value: 1 V, standard: 1 mV", r="value: 1 V, standard: 1 mV")
    found = evaluation(text + "points: {file: run.csv, columns: {x: Reading, r: Ref}}")
    assert [each.figures.estimate for each in found.results] == approx([0.001] * 3)


def test_an_inputs_name_holds_no_unit_and_a_remark_is_no_summary(write):
    write("run.csv", "label,L_m,Note\na,10,\nb,20,max\n")
    found = evaluation(budget("y = L_m", L_m="value: 1 mm, standard: 1") + "points: {file: run.csv}")
    assert ([each.figures.estimate for each in found.results], found.diagnostics) == ([10, 20], ())


def test_no_one_unit_settles_a_column_of_several_that_may_belong_to_others(write):
    assert read(write, "U,Ref,Unit\n10,1.5,mV\n16,1.7,V\n", more=", file_unit: mV") == REFUSED


def test_a_unit_with_points_after_a_decimal_comma(write):
    assert read(write, "n;U\n1;45,0 %r.F.\n2;46,0 %r.F.\n", unit="%RH") == (45.5, 2, [])
