"""Hands the state from function to function as one pointer.

Numba would pass each field of each table as an argument of its own, over a hundred in all, which slows both
the compiler and the compiled code. Its tables of records are indexed without a test for negative indices.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils, config
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
)


class _Reference(types.Type):
    def __init__(self, tables: Any) -> None:
        self.tables = tables
        super().__init__(name=f"Reference({tables})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return "Reference", ()


class _Rows(types.Array):
    pass


register_model(_Rows)(models.ArrayModel)


def _is_of_records(table: Any) -> bool:
    return isinstance(table, types.Array) and isinstance(table.dtype, types.Record)


@lower_builtin(operator.getitem, _Rows, types.Integer)
def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if config.BOUNDSCHECK:  # NUMBA_BOUNDSCHECK=1
        cgutils.do_boundscheck(context, builder, index, builder.extract_value(rows.shape, 0))
    return builder.gep(rows.data, [index], inbounds=True)


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.tables).get_value_type().as_pointer())


@infer_getattr
class _Tables(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        table = kind.tables[kind.tables.fields.index(name)]
        return _Rows(table.dtype, 1, "C", name=f"Rows({table})") if _is_of_records(table) else table


@lower_getattr_generic(_Reference)
def _load_table(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.tables.fields.index(name)))


@intrinsic
def by_reference(typing: Any, tables: Any) -> Any:
    """Stands for a named tuple until the function that asks for it returns."""

    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Reference(tables)(tables), store
