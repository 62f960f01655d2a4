from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support import budget, example, job, model, results

from ucalc.diagnostics import BudgetError
from ucalc.model.measurement import series_of
from ucalc.studies.experiment import Experiment
from ucalc.studies.region import region
from ucalc.text import loose_text


def shape_of(text, names, method, **settings):
    return region(job(text, method, probability=0.95, **settings), tuple(loose_text(name, "") for name in names)).joint


def test_the_ellipse_and_box_of_the_gum():
    shape = shape_of(example("gum-h2-impedance"), "RX", "gum")
    assert (shape.ellipse_factor**2, shape.box_factor) == pytest.approx(
        (8 / 3 * stats.f.ppf(0.95, 2, 3), stats.t.ppf(0.9875, 4))
    )
    distances = np.einsum("ki,ij,kj->k", shape.outline, np.linalg.inv(shape.covariance), shape.outline)
    assert distances == pytest.approx(shape.ellipse_factor**2)


def test_hotellings_ellipse_covers_at_p_without_bias():
    text = budget("[y = a + b, z = a - 2*b]", a="readings: [1, 2, 4, 3, 2]", b="readings: [5, 4, 4, 6, 3]")
    shape = shape_of(text, "yz", "grabe")
    drawn = Experiment(model(text).measurement(), {}).draw(np.random.default_rng(2), 40_000)
    series = np.array([[1, 1], [1, -2]]) @ series_of(drawn.rows)
    errors = np.stack([drawn.values[each.slot] for each in drawn.outputs], axis=-1) - shape.centre
    distances = np.einsum("ki,kij,kj->k", errors, np.linalg.inv(series @ series.transpose(0, 2, 1) / 20), errors)
    assert np.mean(distances <= shape.ellipse_factor**2) == pytest.approx(0.95, abs=0.004)


def test_the_outline_is_the_sum_of_ellipse_and_polygon():
    shape = shape_of(example("weighing-design"), "ab", "grabe")
    directions = np.array([np.cos(np.arange(50)), np.sin(np.arange(50))])
    ellipse, polygon, outline = (
        (each @ directions).max(axis=0) for each in (shape.ellipse, shape.polygon, shape.outline)
    )
    bounds = np.array(
        [
            [line.contribution if line.type == "B" else 0.0 for line in each.rows]
            for each in results(example("weighing-design"), "grabe")[:2]
        ]
    )
    assert polygon == pytest.approx(np.abs(bounds.T @ directions).sum(axis=0))
    assert outline == pytest.approx(ellipse + polygon)


NORMALS = {"a": "value: 50, standard: 0.2", "b": "value: -7, standard: 0.3"}


def test_the_box_and_the_correlation_of_known_variances():
    shape = shape_of(budget("[y = a, z = b - 2*a]", **NORMALS), "yz", "gum")
    assert shape.centre.tolist() == [50, -107]
    assert (shape.correlation, *shape.box) == pytest.approx((-0.8, *stats.norm.ppf(0.9875) * np.array([0.2, 0.5])))


def test_an_exact_output_has_no_correlation():
    assert shape_of(budget("[y = a, z = 0*b]", **NORMALS), "yz", "gum").correlation is None


def test_the_output_with_fewer_dof_sizes_the_region():
    text = budget("[y = a, z = b]", a="value: 0, standard: 1, dof: 9", b="value: 0, standard: 1, dof: 1.5")
    assert shape_of(text, "yz", "gum").ellipse_factor ** 2 == pytest.approx(6 * stats.f.ppf(0.95, 2, 0.5))
    with pytest.raises(BudgetError, match="needs more than 1 degree of freedom"):
        shape_of(text.replace("1.5", "1"), "yz", "gum")


def test_unpaired_groups_add_their_ellipses():
    text = budget("[y = a + b, z = 0*a + 2*b]", a="value: 0, sd: 2, n: 4", b="value: 0, sd: 3, n: 9")
    shape = shape_of(text, "yz", "grabe")
    few, many = (np.sqrt(2 * dof / (dof - 1) * stats.f.ppf(0.95, 2, dof - 1)) for dof in (3, 8))
    assert shape.covariance == pytest.approx(np.array([[2, 2], [2, 4]]))
    assert (shape.ellipse_factor, shape.box) == (pytest.approx(few), None)
    assert shape.outline.max(axis=0) == pytest.approx([few + many, 2 * many], rel=1e-3)


def test_the_region_of_trials_of_two_normal_outputs():
    """The ellipse is that of χ², and the box of independent outputs holds √p of each."""
    shape = shape_of(budget("[y = a, z = b]", **NORMALS), "yz", "monte-carlo", trials=100_000)
    assert shape.centre == pytest.approx([50, -7], abs=0.003)
    assert (shape.ellipse_factor, shape.box_factor) == pytest.approx(
        (stats.chi.ppf(0.95, 2), stats.halfnorm.ppf(0.95**0.5)), rel=0.01
    )
    assert [*shape.sample.mean(axis=0), *shape.sample.std(axis=0)] == pytest.approx([0, 0, 0.2, 0.3], abs=0.02)


@pytest.mark.parametrize("second", ["3*a", "0*a"])
def test_trials_that_lie_on_a_line(second):
    shape = shape_of(budget(f"[y = a, z = {second}]", "columns: [b]", **NORMALS), "yz", "monte-carlo", trials=50_000)
    assert (shape.ellipse_factor, shape.box_factor) == pytest.approx((1.96, 1.96), rel=0.01)


def test_the_region_is_of_the_same_valid_trials_as_the_evaluation():
    more = "options: {monte-carlo: {outside_domain: drop}}"
    made = job(budget("[y = sqrt(a), z = a]", more, a="value: 1, standard: 1"), "monte-carlo", trials=11 * 2**16 + 5)
    found = region(made, (loose_text("y", ""), loose_text("z", "")))
    assert found.joint.centre == pytest.approx([each.figures.estimate for each in found.evaluation.results], rel=1e-12)


def test_a_million_trials_unless_a_number_is_stated():
    seen = []
    made = job(budget("[y = a, z = b]", **NORMALS), "monte-carlo")
    made = replace(made, settings=replace(made.settings, progress=lambda *both: seen.append(both)))
    region(made, (loose_text("y", ""), loose_text("z", "")))
    assert seen[-2:] == [(15 * 2**16, 10**6), (10**6, 10**6)]


def test_too_many_trials_to_keep(monkeypatch):
    monkeypatch.setattr("ucalc.studies.region._MOST_TRIALS", 1000)
    text = budget("[y = a, z = b]", **NORMALS)
    assert len(shape_of(text, "yz", "monte-carlo", trials=1000).sample) == 1000
    with pytest.raises(BudgetError, match="takes at most 1000"):
        shape_of(text, "yz", "monte-carlo", trials=1001)


def test_only_the_two_outputs_need_a_variance():
    text = budget("[y = a, z = b, w = t]", **NORMALS, t="value: 0, standard: 1, dof: 2")
    assert shape_of(text, "yz", "monte-carlo", trials=1000).correlation == pytest.approx(0, abs=0.1)
    with pytest.raises(BudgetError, match="`w` has no variance"):
        shape_of(text, "yw", "monte-carlo", trials=1000)
