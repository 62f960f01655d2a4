"""Known readings, written in every combination of layout, unit and encoding: right or flagged, never wrong."""

import csv
import io
import statistics

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from logs import read, reading
from support import evaluation

# The budget's unit, and the file's spellings of two ranges with their sizes in it.
QUANTITIES = [
    ("V", [(["mV", "mVDC", "mV DC", "millivolts"], 1e-3), (["V", "VDC", "Volt DC", "Volts"], 1)]),
    ("Ω", [(["kOhms", "KOHM", "kohm"], 1e3), (["Ohms", "OHM"], 1)]),
    ("mm", [(["inches", "inch"], 25.4), (["µm", "um", "microns"], 1e-3)]),
    ("°F", [(["°F", "Deg F", "*F", "oF"], 1)]),
    ("kg", [(["g", "grams"], 1e-3), (["mg"], 1e-6)]),
]
LANGUAGES = [
    ("utf-8", "Value", "Mean"), ("utf-8-sig", "Hodnota", "Střed"), ("utf-16", "値", "平均"),
    ("cp1252", "Größe", "Schnitt"), ("cp1250", "Napětí", "Průměr"),
    ("cp1251", "Замер", "Итог"), ("cp1254", "Ölçüş", "Ortalama"),
]  # fmt: skip
HEADINGS = ["{} ({})", "{} [{}]", "{}/{}", "{} ({}) ch1", "{}, {} (S/N: 12)", "{}, ({})", "{} in {}"]
PLACES = ["heading", "beneath", "second beneath", "above", "left", "right", "cell"]
SEPARATORS = [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")]
BARE = [
    ("N   {1:=+10.2f} g", "\n", None), ("{1:=10.2f} g", "\r\n", None), ("ST,{1:+09.2f}  g", "\n", None),
    ("S S {1:10.2f} g", "\n", None), ("{1:+.4E}", ",", None), ("{1:.2f}", ";", None),
    ("{0};{1:.2f}", "\n", "2"), ("{0},{1:.2f},g", "\n", "2"), ("{0} {1:.2f} 23.5", "\n", "2"),
]  # fmt: skip
TITLES = [[], [["Bench 3"]], [["Logger"], ["Serial", "1234"], ["Interval", "10"], []]]


@st.composite
def exports(draw):
    """A file, the name of its column, the budget's unit, the readings in that unit, and whether it has a summary."""
    (unit, ranges), (encoding, name, mean_word) = draw(st.sampled_from(QUANTITIES)), draw(st.sampled_from(LANGUAGES))
    place, (separator, mark) = draw(st.sampled_from(PLACES)), draw(st.sampled_from(SEPARATORS))
    units = [(draw(st.sampled_from(spellings)), size) for spellings, size in draw(st.permutations(ranges))]
    units = units if place in ("left", "right", "cell") else units[:1]
    numbers = draw(st.lists(st.integers(-9800, 9800), min_size=3, max_size=9, unique=True))
    readings = [(number / 100, *draw(st.sampled_from(units))) for number in numbers]
    style, key = draw(st.sampled_from(["{:.2f}", "{:+.5E}", "{:=+9.2f}"])), draw(st.sampled_from(["{}", "10:0{}:00"]))

    def row(first, value, spelling):
        cells = {"left": [spelling, value], "right": [value, spelling]}.get(place, [value])
        return [first, *cells]

    def reading_row(first, number, spelling, style=style):
        text = style.format(number).replace(".", mark)
        return row(first, f"{text} {spelling}" if place == "cell" else text, spelling)

    spelling = units[0][0]
    heading = draw(st.sampled_from(HEADINGS)).format(name, spelling) if place == "heading" else name
    top = {
        "beneath": [["n", name], ["", spelling]],
        "second beneath": [["n", name], ["", "Avg"], ["", spelling]],
        "above": [["Y_Unit_Label", spelling], ["***End_of_Header***"], ["X_Value", name]],
    }.get(place, [row("n", heading, "Unit")])
    body = [reading_row(key.format(n), number, each) for n, (number, each, _) in enumerate(readings, 1)]
    if draw(st.booleans()):
        body[2:2] = top
    values = [number * size for number, _, size in readings]
    label = draw(st.sampled_from([None, None, mean_word, ""]))
    if label is not None:
        mean = reading_row(label, statistics.mean(values) / units[0][1], spelling, "{:.4f}")
        body += [[], mean] if draw(st.booleans()) else [mean]

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=draw(st.sampled_from(["\n", "\r\n"])))
    writer.writerows([*draw(st.sampled_from(TITLES)), *top, *body])
    return (
        text.getvalue().encode(encoding),
        encoding,
        draw(st.sampled_from([name, heading])),
        unit,
        values,
        label is not None,
    )


@st.composite
def bare_exports(draw):
    """The same for files with no heading: a balance's print, a meter's reply, a table by position."""
    values = [each / 100 for each in draw(st.lists(st.integers(-9800, 9800), min_size=3, max_size=9, unique=True))]
    line, joint, column = draw(st.sampled_from(BARE))
    text = joint.join(line.format(n, value) for n, value in enumerate(values, 1))
    return text.encode(draw(st.sampled_from(["ascii", "utf-16"]))), None, column, "g", values, False


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.one_of(exports(), exports(), bare_exports()))
def test_readings_are_right_or_flagged(write, export):
    content, encoding, column, unit, values, has_summary = export
    found = read(write, content, column, unit)
    if found.mean is None and "encoding: " in evaluation(reading(column, unit)).diagnostics[0].help:
        found = read(write, content, column, unit, f", encoding: {encoding}")  # One word may not tell its code page.
    scale = max(map(abs, values))
    is_right = (found.n, found.mean) == (len(values), pytest.approx(statistics.mean(values), abs=1e-9 * scale))
    assert is_right or found.flags
    if not has_summary:  # Then there is no excuse for a flag.
        assert is_right
        assert not found.flags
