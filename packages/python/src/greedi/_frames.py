"""How a frame's index and the arrays that come with it become columns."""

from collections.abc import Container
from typing import Any

import numpy as np

from ._data import is_sparse, is_table, paths_of
from ._errors import UsageError
from ._tables import is_pandas

NAMELESS_INDEX = "row_id"


def index_name(data: Any) -> str | None:
    """An index of nameless integers only numbers a frame's rows. Any other holds ids."""
    if not is_pandas(data, "DataFrame"):
        return None
    index = data.index
    if index.name is not None:
        return str(index.name)
    return None if index.dtype.kind in "iu" else NAMELESS_INDEX


def with_index(data: Any, wanted: list[Any]) -> Any:
    """The data with its index as a column, if its name is among the wanted ones."""
    name = index_name(data)
    if name is None or name not in wanted or name in data.columns:
        return data
    return data.assign(**{name: data.index.to_numpy()})


def as_columns(data: Any) -> dict[Any, Any] | None:
    """A table's columns, or an array as one column of vectors. Other data has no columns."""
    if is_table(data):
        return dict(data.items())
    if paths_of(data) or is_sparse(data) or not hasattr(data, "__array__"):
        return None
    return {"vector": np.asarray(data)}


def own_column(data: Any, option: str, values: Any) -> str | None:
    """The frame's name for these values, if it has them. Naming it keeps it out of the features."""
    if not (is_pandas(values, "Series") and is_pandas(data, "DataFrame")):
        return None
    if not values.index.equals(data.index):
        raise UsageError(f"the index of {option} differs from the data's: reindex it")
    is_own = values.name in data.columns and values.equals(data[values.name])
    return str(values.name) if is_own else None


def unused_name(option: str, taken: Container[Any]) -> str:
    name = option
    while name in taken:
        name += "_array"
    return name
