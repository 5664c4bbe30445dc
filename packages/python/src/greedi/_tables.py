"""Writes named columns as a structured .npy array, which the command reads as a table."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Columns = dict[str, NDArray[Any]]

NUMBER_KINDS = "biuf"
COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)
# This version of the format allows any characters in the columns' names.
NPY_VERSION = (3, 0)
# Text is padded to its column's longest value. These limits tell when that would fill a disk.
MOST_PADDED_BYTES = 2**28
MOST_PADDING_RATIO = 4


def is_pandas(value: Any, kind: str) -> bool:
    """It never imports pandas: whoever has one of its objects has done that."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind))


def in_order(items: Any) -> list[Any]:
    """The order of a set changes from run to run, and what is sent must not."""
    return sorted(items, key=repr) if isinstance(items, (set, frozenset)) else list(items)


def is_missing(cell: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if pandas is not None and (cell is pandas.NA or cell is pandas.NaT):
        return True
    return cell is None or (isinstance(cell, (float, np.floating)) and bool(np.isnan(cell)))


def text_of(cell: Any) -> bytes:
    if is_missing(cell):
        return b""
    if isinstance(cell, COLLECTIONS):
        items = cell.tolist() if isinstance(cell, np.ndarray) else in_order(cell)
        return json.dumps(items, default=str).encode()
    return cell if isinstance(cell, bytes) else str(cell).encode(errors="replace")


def label_of(value: Any) -> str:
    """A value as the command spells it in a column of numbers, where True and 1.0 are both 1."""
    if isinstance(value, (bool, np.bool_, float, np.floating)) and float(value).is_integer():
        return str(int(value))
    return str(value)


def as_numbers(cells: Any) -> NDArray[Any] | None:
    """One number or one vector for each cell, or None if the cells are not all of that form."""
    kinds = set(map(type, cells))
    if any(issubclass(kind, (str, bytes, set, frozenset)) for kind in kinds):
        return None
    try:
        if any(issubclass(kind, COLLECTIONS) for kind in kinds):
            numbers = np.stack([np.asarray(cell) for cell in cells])
        else:
            numbers = np.array([np.nan if is_missing(cell) else cell for cell in cells])
    except ValueError:
        return None
    return numbers if numbers.dtype.kind in NUMBER_KINDS else None


def column_of(values: Any) -> NDArray[Any]:
    """Numbers or vectors where the values are those, and otherwise an array of bytes objects."""
    if hasattr(values, "__array__"):
        if isinstance(values, np.ma.MaskedArray) and values.dtype.kind in NUMBER_KINDS:
            values = np.where(values.mask, np.nan, values.data)
        values = np.asarray(values)
        if values.dtype.kind in NUMBER_KINDS:
            return values  # type: ignore[no-any-return]
    numbers = as_numbers(values)
    if numbers is not None:
        return numbers
    return np.array([text_of(cell) for cell in values], dtype=object)


def columns_of(table: Any) -> Columns:
    """The columns of a data frame, or of a dict of arrays."""
    columns: Columns = {}
    for label, values in table.items():
        if str(label) in columns:
            raise InputError(f'two columns are called "{label}"')
        if isinstance(values, str) or not np.iterable(values):
            raise InputError(f'the column "{label}" must have a value for each row')
        columns[str(label)] = column_of(values)
    return columns


def is_too_uneven(column: NDArray[Any]) -> bool:
    """Whether it is text, such as whole documents, that padding would blow up."""
    if column.dtype != object:
        return False
    lengths = [len(text) for text in column]
    padded = len(lengths) * max(lengths, default=0)
    return padded > max(MOST_PADDED_BYTES, MOST_PADDING_RATIO * sum(lengths))


def write_table(path: Path, columns: Mapping[str, NDArray[Any]]) -> None:
    lengths = {name: len(column) for name, column in columns.items()}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"the arrays need one value for each row, but {listed}")
    if not columns:
        raise InputError(f"{path.stem} has no columns")
    fixed = [
        column.astype(bytes) if column.dtype == object else column for column in columns.values()
    ]
    fields = [(name, column.dtype, column.shape[1:]) for name, column in zip(columns, fixed)]
    table = np.empty(len(fixed[0]), dtype=fields)
    for name, column in zip(columns, fixed):
        table[name] = column
    with path.open("wb") as file:
        np.lib.format.write_array(file, table, NPY_VERSION)  # type: ignore[no-untyped-call]
