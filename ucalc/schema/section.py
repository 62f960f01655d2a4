"""The base of every mapping in a budget, and the turning of pydantic's complaints into messages."""

import types
import typing
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic.json_schema import SkipJsonSchema

from ucalc.diagnostics import MOST_ERRORS, BudgetError, error, listed, quoted
from ucalc.schema.first_tries import unknown_key_advice
from ucalc.schema.reading import ReadBy
from ucalc.sources.tree import Tree, YamlMapping, YamlSequence
from ucalc.text import Located, Place, Text
from ucalc.units.parser import OwnUnits

# The key under which a section is handed its own mapping. It is one that nobody types, so that the name
# `written` stays an unknown key like any other.
_WRITTEN = "\0"


class Section(BaseModel):
    """A mapping with fixed keys. `written` is the mapping itself, which gives each key and value its place."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    written: SkipJsonSchema[typing.Annotated[Any, ReadBy(lambda node: node)]] = Field(None, validation_alias=_WRITTEN)

    @model_validator(mode="before")
    @classmethod
    def _keep_places(cls, node: Any) -> Any:
        if isinstance(node, YamlMapping):
            return {**node, _WRITTEN: node}
        if isinstance(node, Text) and not node:
            return {}
        if isinstance(node, Text | YamlSequence):
            raise cls.not_a_mapping(node)
        return node

    @classmethod
    def key_names(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items() if name != "written"]

    @classmethod
    def not_a_mapping(cls, node: Tree) -> BudgetError:
        advice = (
            f"write `key: value` pairs, with a space after each colon; the keys are {listed(cls.key_names(), most=12)}"
        )
        return error("invalid-value", "`key: value` pairs are needed here", advice, node)

    @classmethod
    def missing_advice(cls, key: str) -> str:
        return f"add `{key}: ...`"

    def at(self, key: str) -> Located | None:
        """Where the value of a key stands, or else the section itself."""
        return None if self.written is None else self.written.get(key, self.written)


S = TypeVar("S", bound=Section)


class InvalidSection(BudgetError):
    """`paths` leads to each entry that is at fault."""

    paths: list[tuple[str | int, ...]]


def _sections(annotation: Any) -> list[type[Section]]:
    if isinstance(annotation, type) and not isinstance(annotation, types.GenericAlias):
        return [annotation] if issubclass(annotation, Section) else []
    return [found for argument in typing.get_args(annotation) for found in _sections(argument)]


def _section_at(model: type[Section], path: tuple[str | int, ...]) -> type[Section]:
    steps = iter(path)
    for step in steps:
        field = next(field for name, field in model.model_fields.items() if step == (field.alias or name))
        model = _sections(field.annotation)[0]
        if typing.get_origin(field.annotation) in (dict, tuple, list):
            next(steps, None)
    return model


def _node_at(node: Any, path: tuple[str | int, ...]) -> Any:
    for step in path:
        try:
            node = node[step]
        except (LookupError, TypeError):
            break
    return node


def _explain(model: type[Section], root: Tree, problem: Any) -> BudgetError:
    path, cause = problem["loc"], problem.get("ctx", {}).get("error")
    if isinstance(cause, BudgetError):
        return cause
    parent = _node_at(root, path[:-1])
    if problem["type"] == "extra_forbidden":
        key, known = parent.key(path[-1]), _section_at(model, path[:-1]).key_names()
        advice = unknown_key_advice(parent, key, known)
        return error("unknown-key", f"{quoted(key)} is not a key here", advice, key)
    if problem["type"] == "missing":
        advice = _section_at(model, path[:-1]).missing_advice(path[-1])
        return error("invalid-value", f"`{path[-1]}` is missing here", advice, parent)
    node = _node_at(root, path)
    at = node if isinstance(node, Text | YamlMapping | YamlSequence) else Place("")
    advice = "write one `name: ...` on each line, indented and with no `-` before it"
    return error("invalid-value", f"`{path[-1]}` must be a mapping of names", advice, at)


def validate(model: type[S], node: Tree, own: OwnUnits = frozenset()) -> S:
    try:
        return model.model_validate(node, context=own)
    except ValidationError as invalid:
        problems = invalid.errors(include_url=False, include_input=False)
        found = (message for each in problems[:MOST_ERRORS] for message in _explain(model, node, each).diagnostics)
        fault = InvalidSection(dict.fromkeys(found))
        fault.paths = [problem["loc"] for problem in problems]
        raise fault from None
