from xml.etree import ElementTree

import pytest
from support import budget, run


def dsi(write, text):
    return ElementTree.fromstring(run("eval", write("b.yaml", text), "-f", "dsi").stdout)


def tags(element):
    return [each.tag.partition("}")[2] for each in element]


def test_several_results_are_lists_in_the_order_of_the_schema(write):
    root = dsi(write, budget("[y = x, z = 2*x]", "outputs: {y: {}, z: {}}", x="value: 1 V, standard: 0.1"))
    assert tags(root) == ["realList", "realList"]
    assert tags(root[1]) == ["label", "listMeasurementUncertaintyUnivariate", "real"]
    assert (tags(root[1][1]), [each.text for each in root[1][2]]) == (["expandedMU"], ["2.00", "\\volt"])


@pytest.mark.parametrize("probability", ["0.99999", "0.9999999", "0.95", "0.9973"])
def test_a_probability_keeps_its_digits(write, probability):
    root = dsi(write, budget("y = x", f"coverage: {{probability: {probability}}}", x="value: 1, standard: 0.1"))
    assert root.findtext(".//{*}coverageProbability") == probability


def test_a_cmc_holds_at_a_factor_below_one(write):
    root = dsi(
        write, budget("y = x", "coverage: {probability: 50 %}\noutputs: {y: {cmc: 2}}", x="value: 10, standard: 1")
    )
    assert [root.findtext(f".//{{*}}interval{end}") for end in ("Min", "Max")] == ["8.0", "12.0"]
