"""The JSON Schema of a budget file, for editors."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from ucalc.schema.budget import BudgetSpec
from ucalc.schema.fields import keyword_pattern, keyword_schema
from ucalc.schema.section import Section


def _released_name(name: str) -> str:
    """Editors and users' own schemas refer to the definitions by name, so those do not follow our classes."""
    return "Part" if name == "UnitFactor" else name.removesuffix("Spec")


class _Generator(GenerateJsonSchema):
    """Defaults are told in the descriptions, and titles made from names say nothing."""

    def normalize_name(self, name: str) -> str:
        return _released_name(super().normalize_name(name))

    def model_schema(self, schema: Any) -> dict[str, Any]:
        generated = super().model_schema(schema)
        return generated | {"title": _released_name(generated["title"])}

    def default_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _allow_empty(schema: Any) -> None:
    """A key with nothing after it is an empty list or mapping, wherever that has no key that it needs."""
    if isinstance(schema, dict) and schema.get("type") in ("array", "object") and "required" not in schema:
        schema["type"] = [schema["type"], "null"]
    if isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            _allow_empty(part)


def budget_schema(methods: dict[str, type[Section] | None], aliases: dict[str, str]) -> dict[str, Any]:
    """`methods` gives each method's options, and `aliases` the method that each other name stands for."""
    models: list[type[Section]] = [BudgetSpec, *filter(None, methods.values())]
    _, schema = models_json_schema([(model, "validation") for model in models], schema_generator=_Generator)
    definitions = schema["$defs"]
    top = definitions.pop("Budget")
    options = {name: {"$ref": f"#/$defs/{model.__name__}"} for name, model in methods.items() if model}
    spellings = {
        keyword_pattern([name, *(alias for alias in aliases if aliases[alias] == name)]): reference
        for name, reference in options.items()
    }
    top["properties"]["options"] |= {
        "properties": options,
        "patternProperties": spellings,
        "additionalProperties": False,
    }
    top["properties"]["method"] |= keyword_schema(methods, aliases)
    _allow_empty([top["properties"], definitions])
    return {"$schema": _Generator.schema_dialect, **top, "title": "ucalc budget", "$defs": definitions}
