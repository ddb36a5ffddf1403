"""Records whose fields are lanes, so that a kernel can write `lanes(points[i]).euro += premium`.

In NumPy the same memory is a structured array: `points["euro"]` is (..., lane).
"""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)
from numpy.typing import ArrayLike, NDArray

from alm_engine.compute.lanes import LANES, VECTOR, WIDTH

Records = NDArray[np.void]


def of_lanes(*names: str) -> np.dtype:
    return np.dtype([(name, np.float64, (WIDTH,)) for name in names])


def table_of(**columns: ArrayLike) -> Records:
    """Records of plain numbers, with a field for each of the columns, which broadcast together."""
    shape = np.broadcast_shapes(*map(np.shape, columns.values()))
    table = np.empty(shape, [(name, np.float64) for name in columns])
    for name, values in columns.items():
        table[name] = values
    return table


class _LaneRecord(types.Type):
    def __init__(self, names: tuple[str, ...]) -> None:
        self.names = names
        super().__init__(f"LaneRecord({', '.join(names)})")


@register_model(_LaneRecord)
class _RecordModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LaneRecord) -> None:
        super().__init__(manager, kind, VECTOR.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _LaneRecord

    def generic_resolve(self, kind: _LaneRecord, name: str) -> Any:
        return LANES if name in kind.names else None


def _field(context: Any, builder: Any, kind: _LaneRecord, record: Any, name: str) -> Any:
    position = context.get_constant(types.intp, kind.names.index(name))
    return builder.gep(record, [position], source_etype=VECTOR)


@lower_getattr_generic(_LaneRecord)
def _read(context: Any, builder: Any, kind: _LaneRecord, record: Any, name: str) -> Any:
    return builder.load(_field(context, builder, kind, record, name), align=8, typ=VECTOR)


@lower_setattr_generic(_LaneRecord)
def _write(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    builder.store(values[1], _field(context, builder, signature.args[0], values[0], name), align=8)


def _view(record: Any) -> _LaneRecord:
    return _LaneRecord(tuple(name for name, _ in record.members))


@intrinsic
def lanes(_: Any, record: Any) -> Any:
    """A view of one `of_lanes` record, whose fields read and write as lanes."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], VECTOR.as_pointer())

    return _view(record)(record), lower


@intrinsic
def cleared(_: Any, record: Any) -> Any:
    """The same view, with every field set to zero."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cgutils.memset(builder, values[0], context.get_constant(types.intp, record.size), 0)
        return builder.bitcast(values[0], VECTOR.as_pointer())

    return _view(record)(record), lower
