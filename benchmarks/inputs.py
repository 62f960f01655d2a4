"""Budgets of a given size, written to a folder. They are the same in every run."""

import random
from collections.abc import Iterable
from itertools import chain
from pathlib import Path


def _written(path: Path, lines: Iterable[str]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)
    return path


def _readings(generator: random.Random, centre: float, sd: float, count: int = 5) -> str:
    return "[" + ", ".join(f"{generator.gauss(centre, sd):.6f}" for _ in range(count)) + "]"


def products(folder: Path, count: int) -> Path:
    model = " + ".join(f"a{i}*a{i + 1}" for i in range(0, count, 2))
    inputs = [f"  a{i}: {{value: {1 + i % 7}, standard: 0.01}}" for i in range(count)]
    return _written(folder / f"products{count}.yaml", [f"model: y = {model}", "inputs:", *inputs])


def ten_rows(folder: Path) -> Path:
    shapes = ["rectangular", "triangular", "u-shaped", "rectangular"] * 2
    inputs = [f"  x{i}: {{value: 0 mV, half_width: {1 + i}, distribution: {shape}}}" for i, shape in enumerate(shapes)]
    inputs += ["  x8: {value: 0 mV, standard: 2}", "  x9: {value: 0 mV, sd: 6, n: 4}"]
    return _written(folder / "ten.yaml", ["model: y = " + " + ".join(f"x{i}" for i in range(10)), "inputs:", *inputs])


def batch(folder: Path, count: int) -> Path:
    """Budgets like EA-4/02 S3, each with its own names and figures."""
    generator = random.Random(1)
    for i in range(count):
        lines = [
            f"title: Resistor {i}",
            f"model: R{i} = (R_S + δR_D + δR_T)*r_C*r - δR_X",
            f"outputs: {{R{i}: {{unit: Ω}}}}",
            "inputs:",
            f"  R_S: {{value: {100 + i + generator.random():.4f} Ω, expanded: {generator.uniform(2, 9):.2f} mΩ, k: 2}}",
            *(
                f"  {name}: {{value: 0 Ω, half_width: {generator.uniform(1, 9):.2f} mΩ}}"
                for name in ("δR_D", "δR_T", "δR_X")
            ),
            f"  r_C: {{value: 1, half_width: {generator.uniform(1, 3):.2f}e-6, distribution: triangular}}",
            f"  r: {{readings: {_readings(generator, 1, 1e-5)}}}",
        ]
        _written(folder / f"batch{count}" / f"{i:05}.yaml", lines)
    return folder / f"batch{count}"


# By the kind of a log: its heading, the form of a line, and further keys of its readings.
LOGS = {
    "plain": ("n,V (mV),t", "{n},{value},23.1", ""),
    "grouped": ("n,V (mV),Day", "{n},{value},day {day}", ", group: Day"),
    "a unit in each cell": ("n,V,t", "{n},{value} mV,23.1", ""),
    "quoted, with times": ('"Time","V (mV)","Status"', '"2026-03-01 10:00:{n}",{value},"OK"', ""),
}


def logger(folder: Path, count: int, kind: str = "plain") -> Path:
    generator, (heading, form, keys), name = random.Random(2), LOGS[kind], f"log{count}-{list(LOGS).index(kind)}"
    # A generator keeps this process small: its children start with its peak memory as their own.
    rows = (form.format(n=i, value=f"{generator.gauss(1000, 0.2):.4f}", day=i // 1000) for i in range(count))
    _written(folder / f"{name}.csv", chain([heading], rows))
    lines = ["model: y = V", "inputs:", f"  V: {{readings: {{file: {name}.csv, column: V{keys}}}, unit: V}}"]
    return _written(folder / f"{name}.yaml", lines)


def workbook(folder: Path, count: int, columns: int) -> Path:
    """An input for each column."""
    import xlsxwriter

    generator, names = random.Random(6), [f"x{i}" for i in range(columns)]
    with xlsxwriter.Workbook(folder / "wide.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["n", *(f"{name} (mV)" for name in names)])
        for line in range(1, count + 1):
            sheet.write_row(line, 0, [line, *(round(generator.gauss(10, 0.2), 4) for _ in names)])
    inputs = [f"  {name}: {{readings: {{file: wide.xlsx, column: {name}}}}}" for name in names]
    return _written(folder / "wide.yaml", [f"model: y = {' + '.join(names)}", "inputs:", *inputs])


def points(folder: Path, count: int) -> Path:
    generator = random.Random(3)
    lines = ["model: E = V_i - V_S", "outputs: {E: {unit: µV}}", "inputs:", "  V_i: {readings: [1, 1.1], unit: V}"]
    lines += ["  V_S: {value: 1 V, expanded: 10 ppm, k: 2}", "points:"]
    lines += [f"  - {{label: p{i}, V_S: {i + 1} V, V_i: {_readings(generator, i + 1, 1e-4)}}}" for i in range(count)]
    return _written(folder / f"points{count}.yaml", lines)


def inspected(folder: Path, error: str, with_risks: bool) -> Path:
    """Each of 1 000 points has another TUR, from about 1 to 4, and needs a guard band of its own."""
    generator = random.Random(5)
    risks = ", population: {in_tolerance: 85 %}, guard: {false_accept: 0.5 %}" if with_risks else ""
    lines = [
        "model: E = V_i - V_S",
        f"outputs: {{E: {{unit: µV, tolerance: {{half_width: 0.4 mV, rule: guarded{risks}}}}}}}",
    ]
    lines += ["inputs:", f"  V_i: {{value: 1 V, standard: 1 µV{', dof: 4' if error == 'Student' else ''}}}"]
    lines += ["  V_S: {value: 1 V, expanded: 50 µV, k: 2}", "points:"]
    for i in range(1000):
        reading, u = generator.gauss(i + 1, 2e-4), generator.uniform(40, 150)
        lines.append(f"  - {{label: p{i}, V_S: {i + 1} V, V_i: {reading:.6f} V, V_i.standard: {u:.2f} µV}}")
    return _written(folder / f"inspected-{error}-{with_risks}.yaml", lines)


def adjustment(folder: Path, observations: int, unknowns: int) -> Path:
    generator = random.Random(4)
    pairs = [(i, i + 1) for i in range(unknowns - 1)]
    pairs += [tuple(generator.sample(range(unknowns), 2)) for _ in range(observations - unknowns)]
    lines = [
        "adjustment:",
        f"  unknowns: [{', '.join(f'm{i}' for i in range(unknowns))}]",
        "  observations:",
        "    - m0 = s",
    ]
    lines += [f"    - m{first} - m{second} = d{i}" for i, (first, second) in enumerate(pairs)]
    lines += ["inputs:", "  s: {value: 1000 mg, standard: 0.01}"]
    lines += [f"  d{i}: {{readings: {_readings(generator, 0, 0.01)}, unit: mg}}" for i in range(len(pairs))]
    return _written(folder / f"adjustment{observations}.yaml", lines)


def comparison(folder: Path, count: int) -> Path:
    generator = random.Random(5)
    lines = [f"comparison: {{participants: [{', '.join(f'L{i}' for i in range(count))}]}}", "inputs:"]
    lines += [
        f"  L{i}: {{value: {generator.gauss(10, 0.1):.4f} mV, standard: {generator.uniform(0.1, 0.2):.3f}}}"
        for i in range(count)
    ]
    return _written(folder / f"comparison{count}.yaml", lines)


PT100 = {
    "closed form": ["model: t = (sqrt(A^2 - 4*B*(1 - R/R0)) - A)/(2*B)"],
    "implicit": ["implicit:", "  unknowns: {t: -90 °C}", "  equations: R = R0*(1 + A*t + B*t^2)"],
    "implicit with C": [
        "implicit:",
        "  unknowns: {t: -90 °C}",
        "  equations: R = R0*(1 + A*t + B*t^2 + C*(t - [100 °C])*t^3)",
    ],
    "pt_temperature": ["model: t = pt_temperature(R/R0)"],
}


def pt100(folder: Path, form: str) -> Path:
    """The term in C has no closed form, so the one without it is the peer of all."""
    rest = [
        "constants: {A: 3.9083e-3 1/°C, B: -5.775e-7 1/°C^2, C: -4.183e-12 1/°C^4}",
        "inputs: {R: {value: 60.2558 Ω, standard: 1 mΩ}, R0: {value: 100 Ω, standard: 1 mΩ}}",
    ]
    return _written(folder / f"pt100 {form}.yaml", PT100[form] + rest)
