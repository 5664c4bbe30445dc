"""Writes data in memory to the binary files that the command reads."""

import os
import sys
from collections.abc import Hashable, Mapping, Sequence
from itertools import islice
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InputError
from ._tables import COLLECTIONS, as_numbers, column_of, in_order, is_pandas


def paths_of(data: Any) -> list[str] | None:
    """None unless the data is a path, or a list of paths."""
    entries = data if isinstance(data, (list, tuple)) else [data]
    if entries and all(isinstance(entry, (str, os.PathLike)) for entry in entries):
        return [os.fspath(entry) for entry in entries]
    return None


def is_table(data: Any) -> bool:
    # One of SciPy's sparse formats is a dict too.
    return is_pandas(data, "DataFrame") or (isinstance(data, Mapping) and not is_sparse(data))


def is_sparse(data: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(data))


def write_sparse(path: Path, shape: tuple[int, int], **arrays: Any) -> None:
    """SciPy's compressed sparse rows. Without the array `data`, the rows are sets."""
    np.savez(path, format=b"csr", shape=shape, **arrays)


def are_sets(rows: Sequence[Any]) -> bool:
    """Python sets and lists of text are. So are lists of integers that differ in length."""
    lists = [row for row in rows if isinstance(row, COLLECTIONS)]
    if any(isinstance(row, (set, frozenset)) for row in lists):
        return True
    if any(isinstance(item, (str, bytes)) for row in lists for item in islice(row, 1)):
        return True
    is_ragged = len(set(map(len, lists))) > 1
    return is_ragged and all(isinstance(item, Integral) for row in lists for item in row)


class DataWriter:
    """Writes one call's data. All its lists of sets share one numbering of the items."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.item_numbers: dict[Hashable, int] = {}

    def write(self, name: str, data: Any) -> str:
        """Writes an array, a sparse matrix or a list of rows, and returns the file's path."""
        if is_sparse(data):
            path = self._folder / f"{name}.npz"
            rows = data.tocsr()
            write_sparse(path, rows.shape, indptr=rows.indptr, indices=rows.indices, data=rows.data)
            return str(path)
        array: Any
        if hasattr(data, "__array__") and np.asarray(data).dtype != object:
            is_structured = np.asarray(data).dtype.names is not None
            array = data if is_structured else column_of(data)
        elif hasattr(data, "__len__") and not isinstance(data, (set, frozenset)):
            rows = data.tolist() if isinstance(data, np.ndarray) else list(data)
            if are_sets(rows):
                return self._write_sets(name, rows)
            array = as_numbers(rows)
        else:
            kinds = "an array, a sparse matrix, a data frame, a list of sets or a path"
            raise InputError(f"{name} must be {kinds}, not a {type(data).__name__}")
        if array is None or array.dtype == object:
            raise InputError(
                f"the rows of {name} must be numbers, as many in each row, or else Python sets"
            )
        path = self._folder / f"{name}.npy"
        np.save(path, array, allow_pickle=False)
        return str(path)

    def _write_sets(self, name: str, rows: Sequence[Any]) -> str:
        numbers = self.item_numbers
        items: list[int] = []
        ends = [0]
        for position, row in enumerate(rows):
            if not isinstance(row, COLLECTIONS):
                raise InputError(f"row {position} of {name} is not a set or a list, as others are")
            distinct = dict.fromkeys(in_order(row))
            items.extend(numbers.setdefault(item, len(numbers)) for item in distinct)
            ends.append(len(items))
        path = self._folder / f"{name}.npz"
        shape = (len(rows), len(numbers))
        write_sparse(path, shape, indptr=ends, indices=np.array(items, dtype=np.uint32))
        return str(path)
