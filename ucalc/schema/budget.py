"""The top level of a budget file."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from ucalc.diagnostics import NOTE_CODES, WARNING_CODES, try_each
from ucalc.schema import fields as f
from ucalc.schema.data_files import PointsFileSpec
from ucalc.schema.inputs import Constant, FitSpec, InputSpec, StatementSpec
from ucalc.schema.outputs import CoverageSpec, OutputSpec, RoundingSpec
from ucalc.schema.reading import ReadBy
from ucalc.schema.section import Section, validate
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Text
from ucalc.units.numbers import Quantity
from ucalc.units.parser import OwnUnits

FORMAT = 1
WEIGHTS = ("covariance", "equal", "overall", "minimize")
REFERENCES = ("weighted-mean", "mean", "overall", "dersimonian-laird", "mandel-paule")
_r = f.number(lambda value: -1 <= value <= 1, "a correlation coefficient from -1 to 1")


class CorrelationSpec(Section):
    between: f.Names = Field(description="Two or more rows; every pair of them is correlated.")
    r: Annotated[float, ReadBy(_r), WithJsonSchema(f.SCALAR)] = Field(description="The coefficient.")


_WEIGHT_ALIASES = {"minimise": "minimize"}


def _weights(node: Tree) -> str | tuple[Quantity, ...]:
    if isinstance(node, YamlSequence):
        return f.quantities(node, frozenset())
    return f.keyword(node, WEIGHTS, _WEIGHT_ALIASES)


class AdjustmentSpec(Section):
    unknowns: f.Names = Field(description="The names to solve for.")
    observations: f.Equations = Field(
        description="Equations: the left side is linear in the unknowns, and the right side is an expression of inputs."
    )
    weights: Annotated[
        str | tuple[Quantity, ...],
        ReadBy(_weights),
        WithJsonSchema({"anyOf": [f.keyword_schema(WEIGHTS, _WEIGHT_ALIASES), f.array(f.SCALAR)]}),
    ] = Field(
        "covariance", description="`covariance`, `equal`, `overall`, `minimize`, or one number for each observation."
    )
    enlarge: Annotated[str, f.choice("birge")] | None = Field(
        None, description="`birge` widens the observations' uncertainties by a Birge ratio above 1."
    )


class ImplicitSpec(Section):
    unknowns: f.Starts = Field(description="Each name to solve for, with a starting value that also gives its unit.")
    equations: f.Equations = Field(description="One for each unknown, with any expression on either side.")


class ComparisonSpec(Section):
    participants: f.Names = Field(description="The inputs that are compared.")
    exclude: f.Names = Field((), description="Participants that are left out of the reference value.")
    reference: Annotated[str, f.choice(*REFERENCES)] = Field(
        "weighted-mean", description="`weighted-mean`, `mean`, `overall`, `dersimonian-laird` or `mandel-paule`."
    )


def _outputs(node: Tree) -> Any:
    if isinstance(node, YamlMapping):
        return node
    return {f.output_name(item): {} for item in ([node] if node and isinstance(node, Text) else f.items(node))}


def read_points_entry(node: Tree, own: OwnUnits = frozenset()) -> tuple[YamlMapping, ...] | PointsFileSpec:
    if isinstance(node, YamlMapping):
        return validate(PointsFileSpec, node, own)
    return tuple(try_each(f.items(node), f.mapping))


_FORMER_CODES = ("guessed-encoding",)  # Stored budgets may allow what ucalc no longer notes.


def _allow(node: Tree) -> frozenset[str]:
    codes = [node] if node and isinstance(node, Text) else f.items(node)
    return frozenset(try_each(codes, lambda code: f.keyword(code, WARNING_CODES + NOTE_CODES + _FORMER_CODES)))


_Outputs = Annotated[
    dict[f.OutputName, OutputSpec],
    BeforeValidator(_outputs, json_schema_input_type=dict[str, OutputSpec | None] | list[str] | str),
]
_Points = Annotated[
    tuple[YamlMapping, ...] | PointsFileSpec,
    ReadBy(
        lambda node, info: read_points_entry(node, f.own_units(info)),
        json_schema_input_type=list[dict[str, Any]] | PointsFileSpec,
    ),
]
_CODE = f.keyword_schema(WARNING_CODES + NOTE_CODES, _FORMER_CODES)
_Allow = Annotated[frozenset[str], ReadBy(_allow), WithJsonSchema({"anyOf": [f.array(_CODE), _CODE]})]


class BudgetSpec(Section):
    format: f.Count = Field(FORMAT, description="The version of the file format: 1.")
    title: f.Prose | None = Field(None, description="The heading of the budget.")
    description: f.Prose | None = Field(None, description="The procedure, in words.")
    metadata: f.FreeMapping = Field(default_factory=dict, description="Any further facts that reports should print.")
    model: f.Equations = Field(
        (), description="Equations `name = expression` and functions `f(x) = ...`, in any order."
    )
    implicit: ImplicitSpec | None = Field(None, description="Equations that are solved for their unknowns.")
    outputs: _Outputs = Field(
        default_factory=dict, description="The results to report. The default is every equation that no other uses."
    )
    rows: Annotated[dict[f.Label, StatementSpec], f.SECTION] = Field(
        default_factory=dict, description="A table of sources of uncertainty, in place of `model` and `inputs`."
    )
    constants: Annotated[dict[f.Name, Constant], f.SECTION] = Field(
        default_factory=dict, description="Exact values, and series of them."
    )
    inputs: Annotated[dict[f.Name, InputSpec], f.SECTION] = Field(
        default_factory=dict, description="Uncertain quantities."
    )
    correlations: Annotated[tuple[CorrelationSpec, ...], f.LIST] = Field((), description="Stated correlations of rows.")
    simultaneous: Annotated[tuple[f.Names, ...], f.LIST] = Field(
        (), description="Lists of inputs whose readings were taken together."
    )
    method: f.Prose | None = Field(
        None, description="How to evaluate. The default is `gum`, unless first order misses u."
    )
    options: f.FreeMapping = Field(default_factory=dict, description="Settings, by the name of the method.")
    coverage: CoverageSpec = Field(CoverageSpec.model_construct(), description="The coverage probability or factor.")
    rounding: RoundingSpec = Field(RoundingSpec.model_construct(), description="How the stated result is rounded.")
    units: f.Names = Field((), description="The laboratory's own units; each is a dimension of its own.")
    check_units: f.Flag = Field(True, description="`false` gives an empirical formula the numbers without their units.")
    allow: _Allow = Field(frozenset(), description="Codes of warnings and notes to silence, and of refusals to lift.")
    fits: Annotated[dict[f.Name, FitSpec], f.SECTION] = Field(
        default_factory=dict, description="Curves that are fitted by least squares."
    )
    points: _Points = Field((), description="Calibration points, each overriding values: a list, or `{file: ...}`.")
    columns: f.Names = Field((), description="Inputs, constants and equations to show before each result.")
    adjustment: AdjustmentSpec | None = Field(None, description="An overdetermined linear system.")
    comparison: ComparisonSpec | None = Field(None, description="A comparison of laboratories.")
