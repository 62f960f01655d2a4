"""The options of Monte Carlo."""

from typing import Annotated

from pydantic import Field, WithJsonSchema

from ucalc.schema import fields
from ucalc.schema.reading import ReadBy
from ucalc.schema.section import Section

DEFAULT_SEED = 1


class MonteCarloOptions(Section):
    trials: Annotated[int | None, ReadBy(fields.trials), WithJsonSchema(fields.SCALAR)] = Field(
        None, description="The number of trials, or `auto` (the default) to run until the result is stable."
    )
    seed: Annotated[int, ReadBy(fields.seed), WithJsonSchema(fields.SCALAR)] = Field(
        DEFAULT_SEED, description="The seed of the random numbers. The default is 1."
    )
    interval: Annotated[str, fields.choice("symmetric", "shortest")] = Field(
        "symmetric", description="Equal tails (`symmetric`), or the `shortest` interval."
    )
    digits: Annotated[int, ReadBy(fields.whole_number(1, 6)), WithJsonSchema(fields.SCALAR)] = Field(
        2, description="The significant digits of u that must be stable. The default is 2."
    )
    simultaneous: Annotated[str, fields.choice("gum", "jcgm-102")] = Field(
        "gum",
        description="Degrees of freedom of N simultaneous series of n readings: n − 1 (`gum`) or n − N (`jcgm-102`).",
    )
    outside_domain: Annotated[str, fields.choice("error", "drop")] = Field(
        "error",
        description="For a trial that has no finite value: stop with an `error`, or `drop` it and count it.",
    )
