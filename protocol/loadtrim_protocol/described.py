"""The base of every message, whose JSON schema describes each field by its docstring."""

import ast
import inspect
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from pydantic import BaseModel, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


class Described(BaseModel):
    # pydantic's own `use_attribute_docstrings` reads the source as each class is made, which slows
    # the start of every program. This reads it only when a schema is asked for.
    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        schema = handler(core_schema)
        properties = handler.resolve_ref_schema(schema).get("properties", {})
        for base in cls.__mro__[: cls.__mro__.index(Described)]:
            for name, text in _docstrings(base):
                properties.get(name, {}).setdefault("description", text)
        return schema


def _docstrings(model: type) -> Iterator[tuple[str, str]]:
    with suppress(OSError, TypeError):  # a user's subclass may have no source
        (definition,) = ast.parse(textwrap.dedent(inspect.getsource(model))).body
        for pair in pairwise(getattr(definition, "body", ())):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    yield name, inspect.cleandoc(text)
