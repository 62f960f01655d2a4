"""Inputs, their statements of uncertainty, and fits."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationInfo, WithJsonSchema

from ucalc.diagnostics import BudgetError, error, quoted, try_each
from ucalc.expression.amounts import Amount, parse_amount
from ucalc.schema import fields as f
from ucalc.schema.data_files import ColumnSpec, SeriesFileSpec
from ucalc.schema.reading import ReadBy
from ucalc.schema.section import Section, validate
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Text
from ucalc.units.numbers import Quantity, parse_fraction

BOUNDED = ("rectangular", "triangular", "u-shaped", "trapezoidal", "curvilinear", "two-point")
UNBOUNDED = ("normal", "lognormal", "gamma", "exponential")
DISTRIBUTION_ALIASES = {
    "rect": "rectangular",
    "tri": "triangular",
    "norm": "normal",
    "uniform": "rectangular",
    "arcsine": "u-shaped",
    "gaussian": "normal",
    "log-normal": "lognormal",
}


Quantities = tuple[Quantity, ...]


def _series(node: Tree, info: ValidationInfo) -> Quantities | ColumnSpec:
    if isinstance(node, YamlMapping):
        return validate(ColumnSpec, node, f.own_units(info))
    if isinstance(node, Text) and re.search(r"\.[a-zA-Z]{3,4}$", node):
        raise error("invalid-value", "a file is named under `file`", f"write `{{file: {node}, column: ...}}`", node)
    return f.quantities(node, f.own_units(info))


def _readings(node: Tree, info: ValidationInfo) -> Quantities | list[Quantities] | ColumnSpec:
    if isinstance(node, YamlSequence) and any(isinstance(item, YamlSequence) for item in node):
        return try_each(node, lambda occasion: f.quantities(occasion, f.own_units(info)))
    return _series(node, info)


def _uncertainties(node: Tree, info: ValidationInfo) -> Quantities | ColumnSpec | Amount:
    if isinstance(node, YamlMapping | YamlSequence):
        return _series(node, info)
    return parse_amount(node, f.own_units(info))


def _pooled(node: Tree, info: ValidationInfo) -> Amount | str | list[Quantities] | ColumnSpec:
    if not isinstance(node, Text):
        groups = _readings(node, info)
        if isinstance(groups, list) or (isinstance(groups, ColumnSpec) and groups.group):
            return groups
        advice = "write a list for each group, as `[[1.1, 1.2], [2.3, 2.1]]`, or name the column `group` of a file"
        raise error("invalid-value", "`pooled_sd` needs its readings in groups", advice, node)
    text = f.scalar(node)
    return text if text.isidentifier() else parse_amount(text, f.own_units(info))


_List = Annotated[list[object], WithJsonSchema(f.array(f.SCALAR))]
_Readings = Annotated[
    Quantities | list[Quantities] | ColumnSpec,
    ReadBy(_readings, json_schema_input_type=_List | list[_List] | ColumnSpec),
]
_Points = Annotated[Quantities | ColumnSpec, ReadBy(_series, json_schema_input_type=_List | ColumnSpec)]
_Pooled = Annotated[
    Amount | str | list[Quantities] | ColumnSpec,
    ReadBy(_pooled, json_schema_input_type=f.Scalar | list[_List] | ColumnSpec),
]
_beta = f.number(lambda value: 0 <= value <= 1, "a number from 0 to 1")
_LEAST_RELATIVE = 1e-9  # It gives 5e17 dof, which is as good as infinite and still a finite number.
_relative = f.number(
    lambda value: _LEAST_RELATIVE <= value <= 1, "a percentage up to 100 %, such as `25 %`", parse_fraction
)


class StatementSpec(Section):
    description: f.Prose | None = Field(None, description="What it is, and where the figure comes from.")
    readings: _Readings | None = Field(
        None, description="Repeated readings: a list, a list for each occasion, or a column of a file."
    )
    sd: f.Size | None = Field(None, description="The standard deviation of single readings. Needs `n`.")
    pooled_sd: _Pooled | None = Field(
        None, description="From earlier work: an amount, groups of readings, or a fit's name. Needs `n` or `readings`."
    )
    n: f.Count | None = Field(None, description="The number of readings in the mean that is the result.")
    average: Annotated[str, f.choice("energy", "arithmetic")] | None = Field(
        None, description="How `readings` in dB are averaged: by `energy` or `arithmetic`. Noise levels must say which."
    )
    standard: f.Size | None = Field(None, description="A standard uncertainty.")
    expanded: f.Size | None = Field(None, description="An expanded uncertainty. Needs `k` or `probability`.")
    k: f.Factor | None = Field(None, description="The coverage factor of `expanded`.")
    probability: f.Probability | None = Field(None, description="The coverage probability of `expanded`.")
    half_width: f.Size | None = Field(None, description="Half the width of a bounded distribution.")
    limits: f.Values | None = Field(None, description="The two ends of a bounded distribution.")
    resolution: f.Size | None = Field(None, description="The full step of a display.")
    amount: f.Size | None = Field(None, description="The figure of a spreadsheet's row. Needs `divisor`.")
    divisor: f.Size | None = Field(None, description="What `amount` is divided by: `2`, `√3`, `sqrt(6)`.")
    distribution: Annotated[str, f.choice(*BOUNDED, *UNBOUNDED, aliases=DISTRIBUTION_ALIASES)] | None = Field(
        None, description="The shape, for `half_width`, `limits`, `amount` or `standard`."
    )
    beta: Annotated[float, ReadBy(_beta), WithJsonSchema(f.SCALAR)] | None = Field(
        None, description="The top of a `trapezoidal` distribution divided by its base."
    )
    limit_half_width: f.Size | None = Field(None, description="How well the ends of a `curvilinear` one are known.")
    dof: f.Dof | None = Field(None, description="Degrees of freedom. Infinite unless stated.")
    uncertainty_of_uncertainty: Annotated[float, ReadBy(_relative), WithJsonSchema(f.SCALAR)] | None = Field(
        None, description="Sets the degrees of freedom from how well the uncertainty is known: 25 % gives 8."
    )
    type: Annotated[str, f.choice("A", "B")] | None = Field(None, description="Overrides the type: `A` or `B`.")
    bound: f.Size | None = Field(None, description="The limit that the bounding methods use for a Type B row.")
    autocorrelation: f.Flag = Field(False, description="Widen u by the effective number of `readings`.")
    sensitivity: f.Formula | None = Field(
        None,
        description="For a row or a component: the factor, with its sign and unit, that converts it to the "
        "quantity that it adds to.",
    )
    category: f.Label | None = Field(None, description="A label. The rows of one category get a subtotal.")
    unit: f.UnitName | None = Field(None, description="The unit, where the figures have none.")

    @classmethod
    def not_a_mapping(cls, node: Tree) -> BudgetError:
        size = node if isinstance(node, Text) and node[:1].isdigit() else "..."
        advice = f"write `{{standard: {size}}}`, `{{half_width: {size}}}` or `{{expanded: {size}, k: 2}}`"
        if isinstance(node, YamlSequence):
            advice = "write `{readings: [...]}`"
        return error("invalid-value", "it is not said what kind of figure this is", advice, node)

    def amounts(self) -> list[Amount]:
        """Those that can state its uncertainty."""
        stated = (self.sd, self.pooled_sd, self.standard, self.expanded, self.half_width, self.resolution, self.amount)
        return [each for each in stated if isinstance(each, Amount)]


# Components bore these names before they were keys.
LATER_KEYS = ("amount", "divisor", "sensitivity", "category", "unit", "average")


def _components(node: Tree) -> Tree:
    """A component may be named like a key, but a key that stands in place of a component has lost its name."""
    for name, entry in node.items() if isinstance(node, YamlMapping) else ():
        if name in StatementSpec.key_names() and (not isinstance(entry, YamlMapping) or "file" in entry):
            advice = f"give the component a name, and put the key inside it: `meter: {{{name}: ...}}`"
            raise error("invalid-value", f"{quoted(name)} stands where a component's name should", advice, name)
    return node


class InputSpec(StatementSpec):
    value: f.Value | None = Field(None, description="The estimate, with its unit.")
    components: Annotated[dict[f.Label, StatementSpec], f.SECTION, BeforeValidator(_components)] = Field(
        default_factory=dict, description="Named deviations that add to the input, each with a statement."
    )
    budget: f.Prose | None = Field(None, alias="from", description="Another budget, whose result this input is.")
    output: f.Prose | None = Field(None, description="Which result of that budget.")
    independent: f.Flag = Field(
        False,
        description="`true` for a separate measurement by that budget; `false` for one quantity under two names.",
    )

    @classmethod
    def not_a_mapping(cls, node: Tree) -> BudgetError:
        advice = "write `{value: ..., standard: ...}`, or move an exact value to `constants`"
        return error("invalid-value", "an input needs a value and a statement of its uncertainty", advice, node)


class TableSpec(InputSpec):
    """The input that a budget of `rows` stands for. No file holds it."""

    components: Annotated[dict[f.Label, StatementSpec], f.SECTION] = Field(default_factory=dict)


def _constant_value(node: Tree, info: ValidationInfo) -> Quantity | list[Quantity]:
    if isinstance(node, YamlSequence):
        return list(f.quantities(node, f.own_units(info)))
    return f.quantity(node, f.own_units(info))


class ConstantSpec(Section):
    value: (
        Annotated[Quantity | list[Quantity], ReadBy(_constant_value, json_schema_input_type=f.Scalar | _List)] | None
    ) = Field(None, description="A number, or a list for a series. Without it, every point must give one.")
    unit: f.UnitName | None = Field(None, description="The unit, where the figures have none.")
    description: f.Prose | None = Field(None, description="What it is.")


def _constant(node: Tree, info: ValidationInfo) -> ConstantSpec | SeriesFileSpec:
    if not isinstance(node, YamlMapping):
        return ConstantSpec.model_construct(value=_constant_value(node, info))
    if "file" in node:
        return validate(SeriesFileSpec, node, f.own_units(info))
    if stated := next(
        (key for key in node if key in StatementSpec.model_fields and key not in ConstantSpec.model_fields), None
    ):
        raise error("invalid-value", f"a constant is exact, and has no `{stated}`", "move it to `inputs`", stated)
    return validate(ConstantSpec, node, f.own_units(info))


Constant = Annotated[
    ConstantSpec | SeriesFileSpec,
    ReadBy(_constant, json_schema_input_type=f.Scalar | _List | ConstantSpec | SeriesFileSpec),
]


def _parameters(node: Tree, info: ValidationInfo) -> Mapping[Text, Quantity | None]:
    return f.starts(node, info) if isinstance(node, YamlMapping) else dict.fromkeys(f.names(node))


_Uncertainties = Annotated[
    Quantities | ColumnSpec | Amount,
    ReadBy(_uncertainties, json_schema_input_type=f.Scalar | _List | ColumnSpec),
]


class FitSpec(Section):
    description: f.Prose | None = Field(None, description="What was fitted.")
    x: _Points = Field(description="The values of x: a list or a column of a file.")
    y: _Points = Field(description="The observed values.")
    x_unit: f.UnitName | None = Field(None, description="The unit of x.")
    y_unit: f.UnitName | None = Field(None, description="The unit of y.")
    function: f.FunctionOfX | None = Field(
        None, description="An expression of `x`, constants and the parameters. The default is a polynomial."
    )
    x0: f.Value | None = Field(None, description="The polynomial is in x − x0. The default is 0.")
    parameters: Annotated[
        Mapping[Text, Quantity | None], ReadBy(_parameters), WithJsonSchema({"anyOf": [f.NAMES, f.STARTS]})
    ] = Field(
        description="A list of names, a polynomial's constant term first. A function that is not linear in them "
        "needs a mapping of starting values."
    )
    y_uncertainty: _Uncertainties | None = Field(
        None, description="Standard uncertainties of y, which weight the fit: a list, a column or one amount."
    )
    x_uncertainty: _Uncertainties | None = Field(
        None,
        description="Standard uncertainties of x, in the same forms. Needs `y_uncertainty`. Without it, x is exact.",
    )
