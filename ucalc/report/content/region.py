"""What `ucalc region` prints."""

from ucalc.report.content.document import Column, Heading, Line, Paragraph, PlaneChart, Report, Series, Table, labelled
from ucalc.report.content.records import Record, records
from ucalc.report.content.study import study_report
from ucalc.report.wording import numbers
from ucalc.report.wording.numbers import Cell
from ucalc.report.wording.phrases import phrase, symbol
from ucalc.report.wording.studies import region_text
from ucalc.statistics.arrays import Array
from ucalc.studies.region import Region

_CORNERS = [[1, 1], [-1, 1], [-1, -1], [1, -1]]


def _chart(region: Region) -> PlaneChart:
    joint = region.joint
    series = []
    if joint.sample is not None:
        series.append(Series("trials", (joint.centre + joint.sample).tolist(), "cloud"))
    if joint.box is not None:
        series.append(Series("box", (joint.centre + joint.box * _CORNERS).tolist(), "closed"))
    outlines = {"ellipse": joint.ellipse}
    if joint.polygon is not None:
        outlines = {"Hotelling's ellipse": joint.ellipse, "security polygon": joint.polygon, "their sum": joint.outline}
    for name, vertices in outlines.items():
        if len(vertices) > 1:
            series.append(Series(name, (joint.centre + vertices).tolist(), "closed"))
    series.append(Series("estimate", [joint.centre.tolist()], "dots"))
    x_label, y_label = map(labelled, map(symbol, region.names), region.units)
    return PlaneChart(x_label, y_label, series)


def _table(region: Region) -> Table:
    joint = region.joint
    sizes: dict[str, Array] = {
        phrase("$u$"): joint.covariance.diagonal() ** 0.5,
        "Reach of ellipse": joint.ellipse.max(axis=0),
    }
    if joint.box is not None:
        sizes["Half-width of box"] = joint.box
    if joint.polygon is not None:
        sizes |= {"Reach of polygon": joint.polygon.max(axis=0), "Reach of sum": joint.outline.max(axis=0)}
    lines = []
    for axis, (name, unit) in enumerate(zip(region.names, region.units, strict=True)):
        reach = float(joint.outline[:, axis].max())
        estimate = numbers.estimate(float(joint.centre[axis]), unit, reach, computed=True)
        lines.append(
            Line([Cell(symbol(name)), estimate, *(numbers.amount(float(each[axis]), unit) for each in sizes.values())])
        )
    return Table([Column("Output", "text"), Column("Estimate"), *map(Column, sizes)], lines)


def region_report(region: Region) -> Report:
    joint = region.joint
    about_zero = {"ellipse": joint.ellipse, "polygon": joint.polygon, "outline": joint.outline}
    outlines = {key: None if each is None else (joint.centre + each).tolist() for key, each in about_zero.items()}
    vertices: list[Record] = [{"shape": key, "x": x, "y": y} for key, each in outlines.items() for x, y in each or ()]
    heading = Heading(phrase("Joint region of {} and {}", *map(symbol, region.names)), 2)
    return study_report(
        [region.evaluation],
        aside=f"method: {region.evaluation.method}",
        body=[heading, _table(region), _chart(region), Paragraph(region_text(region))],
        records=lambda: records(("shape", "x", "y"), vertices),
        data={
            "outputs": list(region.names),
            "method": region.evaluation.method,
            "coverage_probability": region.probability,
            "centre": joint.centre.tolist(),
            "covariance": joint.covariance.tolist(),
            "correlation": joint.correlation,
            "ellipse_factor": joint.ellipse_factor,
            "box_factor": joint.box_factor,
            **outlines,
        },
    )
