"""Every message code at length, for `ucalc explain` and the manual."""

from typing import NamedTuple


class Explanation(NamedTuple):
    """`example` is a budget that raises the code, where a short one can."""

    levels: str
    text: str
    example: str | None = None


def _budget(model: str, *inputs: str, more: str = "") -> str:
    return f"model: {model}\ninputs:\n" + "".join(f"  {each}\n" for each in inputs) + (more and f"{more}\n")


_X = "x: {value: 1, standard: 0.1}"
EXPLANATIONS = {
    "syntax": Explanation(
        "error",
        "The file is not valid YAML, or an equation cannot be parsed. Indent with spaces, put a space after each "
        "colon, and quote text that starts with `%`, that has a `#` as in `Probe #1`, or that contains a comma or a "
        "square bracket inside `{}` or `[]`. In an equation every product needs its `*`.",
        _budget("y = 2 x", _X),
    ),
    "unknown-key": Explanation(
        "error",
        "A key has no meaning where it stands. It is an error because a misspelt key would otherwise drop an "
        "uncertainty without any message. Other information goes under `metadata`, and text about an input in its "
        "`description`.",
        _budget("y = x", "x: {value: 1, standrad: 0.1}"),
    ),
    "duplicate-key": Explanation(
        "error, refusal or note",
        "A key, a name or the label of a point appears twice. YAML would keep the second and lose the first. It is a "
        "refusal where a point sets one value under two names, as `V` and `V.value`, and a note where `solve` varies "
        "what the points set.",
        _budget("y = x", _X, _X),
    ),
    "invalid-value": Explanation(
        "error",
        "A value is missing, out of range, or does not go with the keys beside it. An input makes at most "
        "one statement "
        "of uncertainty directly; further ones are named under `components`. A coverage factor is never guessed.",
        _budget("y = x", "x: {value: 1 V, expanded: 2 mV}"),
    ),
    "ambiguous-number": Explanation(
        "error",
        "A number can be read in two ways. `1,500` is 1.5 in Germany and 1500 in Britain, and inside `{}` or `[]` a "
        "comma also ends an item. A decimal point is always safe. For a data file, state `decimal: comma` or "
        "`decimal: point`. `2027-01-02` is a date or a subtraction: write the time that has passed.",
        _budget("y = x", "x: {readings: [10,1, 10,2]}"),
    ),
    "ambiguous-percent": Explanation(
        "error or refusal",
        "On a pure number, a ratio such as mg/kg, %RH, °C, °F or dB, `1 %` may be a part of the value or an absolute "
        "amount. It is a refusal for `2 %` on a value in ppm, `1 ppm` on one in ppm/K, a part of a level, `relative` "
        "on a scale with no true zero, and `% of reading` in the table of an error. Write `1 % of value`, name what "
        "it is a part of, or give the absolute amount. For a level, write decibels: 1 % of a power is 0.043 dB.",
        _budget("y = K", "K: {value: 0.93, standard: 1 %}"),
    ),
    "unknown-name": Explanation(
        "error",
        "A name is not declared. Letter case counts, and `pi` is the only built-in constant. `log` is refused "
        "because it is natural in some tools and decimal in others: write `ln` or `log10`.",
        _budget("y = X", _X),
    ),
    "unknown-unit": Explanation(
        "error",
        "A unit is not in the list, or a product of units can be read in two ways. Letter case counts. Declare a scale "
        "of your own, such as a hardness, with `units: [HRC]`.",
        _budget("y = x", "x: {value: 1 Kg, standard: 0.1}"),
    ),
    "dimension": Explanation(
        "error",
        "Quantities of different kinds are added or converted, or a function is given a quantity with a dimension. A "
        "number in an equation takes its unit in square brackets. An empirical formula takes numbers such as `t/[1 "
        "°C]`.",
        _budget("y = L + 1", "L: {value: 1 m, standard: 1 mm}"),
    ),
    "temperature-scale": Explanation(
        "error or refusal",
        "`°C` is the size of a kelvin, and no offset is applied automatically. The error arises where a Celsius "
        "temperature is reported or set on another scale, or is combined with a Fahrenheit one. The refusal arises "
        "where such a temperature is a factor, a divisor or a base, where a temperature meets a coefficient or a term "
        "of another scale, and where an offset is applied twice. A law of absolute temperature takes `kelvin(t)`, a "
        "formula that is made for °C takes `t/[1 °C]`, and a difference is in K.",
        _budget("T = t", "t: {value: 25 °C, standard: 0.1 K}", more="outputs: {T: {unit: K}}"),
    ),
    "correlation": Explanation(
        "error or refusal",
        "The correlations cannot all hold at once, are given twice, or are beyond what the distributions or the "
        "method allow. A pair that is not listed has r = 0. The safest way is to make the common cause an input of "
        "the model. It is a refusal where a stated r conflicts with the correlations from a fit, or where the trials "
        "of a row with a t-distribution do not reach it.",
        _budget(
            "y = a + b + c",
            "a: &x {value: 0, standard: 1}",
            "b: *x",
            "c: *x",
            more="correlations: [{between: [a, b, c], r: -0.9}]",
        ),
    ),
    "undefined": Explanation(
        "error",
        "The model, or a derivative that the method needs, has no finite value. Monte Carlo needs no derivative. Where "
        "its trials leave the model's domain, `outside_domain: drop` leaves them out and counts them.",
        _budget("y = sqrt(x)", "x: {value: 0, standard: 1}"),
    ),
    "cycle": Explanation(
        "error",
        "An equation, a function or a chained budget depends on itself. Equations are definitions and not assignments, "
        "so a corrected quantity needs a new name. An equation that is meant to be solved by iteration goes under "
        "`implicit`. An amount is worked out from values, and never from an uncertainty.",
        _budget("y = y + x", _X),
    ),
    "data-file": Explanation(
        "error or warning",
        "A file is missing, unreadable, hidden or outside the budget's root, or a cell contains no number: `OVLD`, "
        "`#N/A`, an instrument's 9.9E37. These are refused, and `allow` lifts that: a line that is unlike the "
        "readings, a logger's code for a failure, a hint of a unit that would change the numbers, and a table of "
        "points that lacks a column. These are warnings: a summary that is left out, a hidden line that is counted, "
        "and a label that comes back later in a table of points. An empty cell inside a column is a warning, and an "
        "error where it would shift simultaneous readings against each other.",
        _budget("y = x", "x: {readings: {file: missing.csv}}"),
    ),
    "singular": Explanation(
        "error",
        "The observations of an adjustment, the points of a fit or the implicit equations do not determine the "
        "unknowns. Differences alone never do: add an observation that ties one unknown to a standard. Nor does an "
        "equation whose slope is 0 at its solution, or a curve that fits equally well when a parameter changes.",
        "adjustment:\n  unknowns: [a, b]\n  observations: [a - b = x]\ninputs:\n  " + _X + "\n",
    ),
    "no-solution": Explanation(
        "error",
        "No solution of the implicit equations was found, the inverse of a reference function has none, or a fit "
        "does not converge. The message says what was tried. Check the values and their units first, and then give "
        "starting values nearer to the solution.",
        "implicit:\n  unknowns: {y: 1}\n  equations: [y^2 = -x]\ninputs:\n  " + _X + "\n",
    ),
    "limit": Explanation(
        "error",
        "The job is larger than ucalc accepts. The limits, which the file reference lists, make a damaged file fail at "
        "once instead of filling the memory.",
        _budget("y = x", _X, more="options: {monte-carlo: {trials: 1e10}}"),
    ),
    "requirement": Explanation(
        "error",
        "A claim under `require`, or the limit of `--fail-over`, is not met. The results are still printed, "
        "and the exit "
        "status is 1.",
        _budget("y = x", _X, more="outputs: {y: {require: {max_expanded: 0.1}}}"),
    ),
    "output": Explanation(
        "error",
        "The result cannot be written where it was asked for, or there is no room for a temporary file. ucalc never "
        "writes over a file that it reads, and a failed write leaves an existing file as it was. Only `--force` "
        "replaces a certificate, or a file of data that ucalc did not write.",
    ),
    "missing-library": Explanation(
        "error",
        'HTML, PDF, xlsx and `--plot` need the extra `reports`. In ucalc\'s folder, run `pip install ".[reports]"`.',
    ),
    "not-imported": Explanation(
        "error or warning",
        "Another tool's file contains something that has no equivalent here. Where the result would change, the "
        "import is refused. Otherwise the item is kept as a comment in the budget. Where the two tools compute an "
        "uncertainty differently, the warning gives both figures.",
    ),
    "not-validated": Explanation(
        "note",
        "A result that was written to a file did not pass `--validate`: an end of its interval differs from that of "
        "Monte Carlo by more than the numerical tolerance. That test is strict, and the interval can still be safe. "
        "`require: {validated: true}` makes it a failure.",
    ),
    "missing-glyph": Explanation(
        "warning or error",
        "A PDF, a chart or a LaTeX file cannot show some characters of the budget's text, and has boxes, codes or "
        "plain letters in their place. The figures are not affected, and neither is the exit status. "
        "A certificate whose text would have boxes is not written.",
    ),
    "doubtful-entry": Explanation(
        "warning",
        "The job file of a certificate may contain a mistake: an entry that still says TODO, a date of issue more "
        "than a year after the work, a condition with no unit, or two results that have exactly the same inputs.",
    ),
    "internal": Explanation(
        "error",
        "ucalc itself failed. Please report it with the file; the environment variable UCALC_DEBUG=1 shows where.",
    ),
    "nonlinear": Explanation(
        "error, warning or note",
        "Terms beyond the method's order would change u by more than 5 %. This is usual where quantities with zero "
        "estimates are multiplied, and where the inputs reach the sharp corner of `abs`, `min` or `max`, or the "
        "switch of an `if`. Where they change it by more than 20 %, a budget with no `method` is evaluated by "
        "`second-order` or `monte-carlo`, and a note says so; a method that is stated keeps its warning, but gives no "
        "certificate.",
        _budget("y = a*b", "a: {value: 0, standard: 1}", "b: {value: 0, standard: 1}"),
    ),
    "unused-input": Explanation(
        "refusal",
        "An input appears in no equation, so its uncertainty does not count. Usually a term is missing from the "
        "model. An input that is only to be shown goes under `columns`.",
        _budget("y = x", _X, "drift: {value: 0, half_width: 0.1}"),
    ),
    "identical-readings": Explanation(
        "warning",
        "All readings are the same, which gives u = 0. The scatter is hidden by the display: add a component with its "
        "`resolution`.",
        _budget("y = x", "x: {readings: [5.01, 5.01, 5.01]}"),
    ),
    "off-centre": Explanation(
        "warning",
        "The value is not midway between its limits. Methods that combine variances keep the value, and the others use "
        "the limits, so their estimates differ. Leave out `value` to take the midpoint. Limits in dB and those of a "
        "table's row may be asymmetric without a warning.",
        _budget("y = x", "x: {value: 1, limits: [0.9, 1.3]}"),
    ),
    "precision": Explanation(
        "error, refusal or warning",
        "u is less than 100 steps of the floating-point numbers near the estimate, an input, a constant or an "
        "intermediate, so rounding in the arithmetic matters. Below one step it is a refusal. Work with deviations "
        "from a nominal value. A fit whose terms cancel to more digits than floating-point arithmetic has gives no "
        "curve: give it an `x0` within the range of its data.",
        _budget("f = x", "x: {value: 429228004229873.0 Hz, standard: 0.2 Hz}"),
    ),
    "correlated-dof": Explanation(
        "warning",
        "A stated correlation joins a row with finite dof (degrees of freedom), where neither the "
        "Welch-Satterthwaite formula nor a convolution holds. The interval is then a convention, and too narrow "
        "where the contributions cancel. Monte Carlo checks it. Readings that were taken together belong under "
        "`simultaneous`.",
        _budget("y = x + z", _X, "z: {value: 1, sd: 0.1, n: 5}", more="correlations: [{between: [x, z], r: 0.5}]"),
    ),
    "no-variance": Explanation(
        "warning",
        "The output's distribution has no standard deviation: a t-distribution with at most 2 degrees of freedom "
        "contributes, or a divisor can come near 0. The interval still holds, and the estimate is the median.",
        _budget("y = x", "x: {readings: [10.0, 10.1, 10.3]}", more="method: monte-carlo"),
    ),
    "not-converged": Explanation(
        "refusal, warning or note",
        "Monte Carlo did not reach its numerical tolerance. That is a warning after the 10⁸ trials of `auto`, and a "
        "note where the random trials may change the decision on conformity, or after a number of trials that you "
        "chose. It also warns of tails too long for the grid of `convolution`, of too few trials beyond a guard band, "
        "and of a claim that changes too often in the range for `solve`. It is a refusal where a row has between 2 "
        "and 3 degrees of freedom, so that trials give too small a u.",
        _budget("y = x", _X, more="method: monte-carlo\noptions: {monte-carlo: {trials: 200}}"),
    ),
    "dropped-trials": Explanation(
        "warning",
        "Trials outside the model's domain were left out, as `outside_domain: drop` asks. The result then describes "
        "inputs that are cut off at the edge of the domain.",
        _budget(
            "y = sqrt(x)",
            "x: {value: 1, standard: 1}",
            more="method: monte-carlo\noptions: {monte-carlo: {outside_domain: drop}}",
        ),
    ),
    "unpaired-readings": Explanation(
        "warning",
        "Grabe's method pairs series of equal length. Other Type A rows cannot be paired, so their intervals "
        "are added, "
        "which is safe but wide. Take equal numbers of readings, or set `unequal: truncate`.",
        _budget(
            "y = a + b", "a: {readings: [1.0, 1.2, 1.1]}", "b: {readings: [2.0, 2.3, 2.1, 1.9]}", more="method: grabe"
        ),
    ),
    "not-in-control": Explanation(
        "warning",
        "At a significance of 0.1 %, the readings drift, depend on each other, or scatter more than their `pooled_sd`. "
        "s/√n then understates u. `autocorrelation: true` allows for serial correlation; a drift belongs in the model.",
        _budget("y = x", "x: {readings: [1.01, 1.02, 1.02, 1.04, 1.05, 1.05, 1.07, 1.08]}"),
    ),
    "outlier": Explanation(
        "warning",
        "A reading, or a value in a series or a pooled group, lies farther from the others than normal scatter would "
        "cause once in 1000 series. The cause may be a misplaced decimal point, or swapped digits. It is kept. "
        "Correct it from the record, and remove it only for a known cause.",
        _budget("y = x", "x: {readings: [1.01, 1.02, 1.01, 10.2, 1.03]}"),
    ),
    "inconsistent": Explanation(
        "refusal, warning or note",
        "The χ² of an adjustment, a comparison or a weighted fit is too large, at p < 5 %. Look for the cause first. "
        "Where the budget already widens the uncertainties, by `enlarge` or by a variance between laboratories, this "
        "is a note. It is a refusal where exact observations contradict each other, and where other starting values "
        "give a fit a clearly better curve. It is a warning where such a curve is hardly better than the mean of y. "
        "From `ucalc import`: a contribution or a total in the sheet is not what its own rows give.",
        "comparison: {participants: [x, z]}\ninputs:\n  " + _X + "\n  z: {value: 2, standard: 0.1}\n",
    ),
    "divisor": Explanation(
        "refusal or warning",
        "A row's divisor is not that of its distribution: √3 for a rectangle, √6 for a triangle, √2 for a U shape, "
        "twice that for a full width, and k for a normal one. One of the two is wrong. `ucalc import` warns of it by "
        "its cell, and writes the row as the sheet has it.",
        "rows:\n  Drift: {amount: 0.3, divisor: 3, distribution: rectangular}\n",
    ),
    "out-of-range": Explanation(
        "refusal, warning or note",
        "A reference function is used beyond the range of its source, and is extrapolated. Or `interpolate` is asked "
        "for a value beyond the ends of its table, and takes the nearer end. Both are refused beyond a tenth of the "
        "range, and so is a temperature below absolute zero. It is a note where a fit is called beyond its data: u "
        "grows there, but is valid only if the curve keeps its form. `solve` warns of values with no result.",
        _budget("y = x + interpolate(x, xs, ys)", _X, more="constants: {xs: [2, 3], ys: [0.1, 0.2]}"),
    ),
    "risk": Explanation(
        "refusal, warning or note",
        "The risks of a decision are missing or doubtful. It is a refusal where the u of other items is not known: "
        "several inputs could differ from item to item, or this item's u is 0. It is a warning where the method has "
        "no distribution, hardly any of the population is in tolerance, `dobbert` has a k below 1.9, or the guard "
        "band leaves almost nothing to accept. It is a note where false accepts are below their target with no guard "
        "band.",
        _budget("y = x", _X, more="outputs: {y: {tolerance: {half_width: 0.1, rule: guarded, guard: rss}}}"),
    ),
    "detection": Explanation(
        "refusal or warning",
        "A decision threshold is wrong or missing. It is a refusal where u is 0 for a blank, or the u of a count or a "
        "count rate does not follow its value. It is a warning where the method gives no standard uncertainty, or "
        "the result is far below 0.",
        _budget("y = n - 100", "n: {value: 400, standard: 20}", more="outputs: {y: {detection: {gross: n}}}"),
    ),
    "fit-parameter": Explanation(
        "refusal",
        "A parameter of a fit is a number, or something else that is no name. `parameters: [0, b]` would be a free "
        "line whose intercept is called 0, and `function: b*x` is one through the origin. The message gives both "
        "results.",
        "model: y = b\nfits:\n  line: {x: [1, 2, 3], y: [1.2, 2.2, 3.3], parameters: [0, b]}\n",
    ),
    "coverage-rule": Explanation(
        "refusal",
        "k is to be taken from a rectangle or a trapezoid, but the other rows come to more than half of the "
        "rectangular ones. That k would be too small. Use the default, or `convolution`.",
        _budget("y = x", _X, more="coverage: {distribution: rectangular}"),
    ),
    "same-quantity": Explanation(
        "refusal",
        "Two inputs of one file are `from` the same result, and so are one quantity whose error cancels in a "
        "difference. Add `independent: true` for two separate measurements by one procedure, or `independent: false` "
        "for one quantity.",
    ),
    "unit-convention": Explanation(
        "refusal",
        "The dimensions agree, but a convention may not. Units convert by themselves, so a formula needs no 100, "
        "1000, 60 or π/180 for them, and 21 with no unit is not 21 %. A pure number that is meant as written goes in "
        "square brackets: `[1000]`. rpm is 1/min and a radian is 1, so an angular velocity or a shaft power needs its "
        "`2*pi`. Adding two levels multiplies the powers, and noise levels must say how they are averaged. A gallon "
        "has two sizes, and `psig` lacks the atmosphere. `lb` is a mass, `Nm3` is not a normal cubic metre, and "
        "`check_units: false` converts nothing.",
        _budget("y = c/(1 - w/100)", "c: {value: 50 mg, standard: 1}", "w: {value: 20 %, standard: 0.5 %}"),
    ),
    "dominant-row": Explanation(
        "note",
        "One or two rectangular rows dominate, so the output is far from normal and k = 2 is larger than it need be. "
        "Choose the rule under `coverage`, or use `convolution`.",
        _budget("y = x", "x: {value: 1, half_width: 0.1}"),
    ),
    "assumed-bound": Explanation(
        "note",
        "A bounding method needs a limit for every Type B row. For an unbounded distribution it takes the larger of 2u "
        "and a stated `expanded`. State your own with `bound`.",
        _budget("y = x", _X, more="method: grabe"),
    ),
    "chance-correlation": Explanation(
        "note",
        "The correlation of simultaneous readings is no larger than chance alone gives with so few readings (Křen). "
        "It is used as found.",
        _budget(
            "y = a + b",
            "a: {readings: [1.0, 1.2, 1.1]}",
            "b: {readings: [2.2, 2.3, 2.1]}",
            more="simultaneous: [[a, b]]\nmethod: kren",
        ),
    ),
    "overfitted-weights": Explanation(
        "note",
        "Weights that come from few readings favour series that happen to scatter little, so U covers less than it "
        "claims. `ucalc simulate` shows how much. Weights that are fixed in advance do not have this fault.",
        "comparison: {participants: [a, b]}\ninputs:\n  a: {readings: [1.0, 1.2, 1.1]}\n  b: {readings: [1.2, "
        "1.3, 1.0]}\n",
    ),
    "scatter-only": Explanation(
        "note",
        "A component is a deviation, so its readings give only their scatter, and the input keeps its own "
        "value. For the "
        "mean to be the value, leave `value` out.",
        _budget("y = x", "x: {value: 10, components: {repeat: {readings: [10.1, 10.3, 10.2]}}}"),
    ),
}
