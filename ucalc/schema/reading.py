"""The annotation of a field that a function of ours reads."""

from typing import Any

from pydantic import GetCoreSchemaHandler, PlainValidator


class ReadBy(PlainValidator):
    """pydantic would also work out how to write the field's type, which nothing asks for. That slows every start."""

    def __get_pydantic_core_schema__(self, source_type: Any, handler: GetCoreSchemaHandler) -> Any:
        return super().__get_pydantic_core_schema__(Any, handler)
