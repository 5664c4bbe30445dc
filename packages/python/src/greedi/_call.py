"""Turns one call's data and options into files and a command line."""

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._data import DataWriter, is_sparse, is_table, paths_of
from ._errors import UsageError
from ._result import Evaluation
from ._tables import column_of, columns_of, is_pandas, is_too_uneven, write_table
from ._types import Flag


def entries_of(value: Any) -> list[Any]:
    is_single = isinstance(value, (str, os.PathLike)) or not np.iterable(value)
    return [value] if is_single else list(value)


def spelled(value: Any) -> str:
    return str(os.fspath(value) if isinstance(value, os.PathLike) else value)


def positions_of(name: str, picks: Any) -> list[int]:
    """The rows that a list of indices or a mask stands for."""
    array = np.asarray(sorted(picks) if isinstance(picks, (set, frozenset)) else picks)
    if array.dtype == bool:
        array = np.flatnonzero(array)
    if array.ndim != 1 or (array.size > 0 and array.dtype.kind not in "iu"):
        raise UsageError(f"{name} takes indices, a mask, a result, a frame with ids, or a path")
    return [int(index) for index in array]


class Call:
    """Arrays that are given for columns go into the table of `--attributes`."""

    def __init__(self, folder: Path, data: Any, options: Mapping[str, Any]) -> None:
        self.variables: dict[str, str] = {}
        self.warnings: list[str] = []
        self._folder = folder
        self._writer = DataWriter(folder)
        self._options = {name: value for name, value in options.items() if value is not None}
        self._data = self._with_index_as_ids(data)
        self._arrays: dict[str, Any] = {}
        attributes = self._options.get("attributes")
        if is_table(attributes):
            self._arrays.update(self._options.pop("attributes").items())

    def arguments(self, flags: Mapping[str, Flag]) -> list[str]:
        paths = self._write("data", self._data)
        arguments = []
        for name, value in self._options.items():
            arguments += self._arguments_for(name, flags[name], value)
        if self._arrays and "attributes" in self._options:
            raise UsageError("with arrays for columns, attributes must be a frame or a dict too")
        if self._arrays:
            arguments.append(f"--attributes={self._write_table('attributes', self._arrays)}")
        return [*arguments, "--json", "--", *paths]

    def ids(self) -> Any:
        """Every row's id as the caller has it, which may be other than text. None for a file's."""
        column = self._options.get("id_column")
        if not isinstance(column, str):
            return column
        own = self._data if is_table(self._data) else {}
        return self._arrays.get(column, own.get(column))

    def _with_index_as_ids(self, data: Any) -> Any:
        """An index of nameless integers only numbers a frame's rows. Any other holds ids."""
        if not is_pandas(data, "DataFrame"):
            return data
        index = data.index
        if index.nlevels == 1 and index.name is None and index.dtype.kind in "iu":
            return data
        name = "index" if index.name is None else str(index.name)
        if "long" not in self._options:
            self._options.setdefault("id_column", name)
        id_column = self._options.get("id_column")
        is_id = isinstance(id_column, str) and id_column == name
        if name in data.columns or not (is_id or name in self._options.get("long", [])):
            return data
        return data.assign(**{name: index.to_flat_index()})

    def _arguments_for(self, name: str, flag: Flag, value: Any) -> list[str]:
        if flag.kind in ("switch", "toggle"):
            if not isinstance(value, (bool, np.bool_)):
                raise UsageError(f"{name} takes True or False, not {value!r}")
            if value:
                return [flag.spelling]
            return [flag.spelling.replace("--", "--no-")] if flag.kind == "toggle" else []
        if flag.kind == "variable":
            self.variables[flag.spelling] = spelled(value)
            return []
        texts = self._texts_for(name, flag, value)
        # Joined to its flag, a value that starts with a dash is not taken for another flag.
        separator = "=" if flag.spelling.startswith("--") else ""
        return [f"{flag.spelling}{separator}{text}" for text in texts]

    def _texts_for(self, name: str, flag: Flag, value: Any) -> list[str]:
        match flag.kind:
            case "list":
                return [",".join(map(spelled, entries_of(value)))]
            case "repeated":
                return [spelled(entry) for entry in entries_of(value)]
            case "column":
                return [self._column_name(name, value)]
            case "pairs":
                return list(self._pairs(name, value))
            case "picks":
                return paths_of(value) or [self._write_picks(name, value)]
            case "file" if name == "item_weights":
                return paths_of(value) or [self._write_item_weights(value)]
            case "file":
                paths = self._write(name, value)
                if len(paths) > 1:
                    raise UsageError(f"{name} takes one file or folder, not {len(paths)}")
                return paths
        return [spelled(value)]

    def _column_name(self, option: str, column: Any) -> str:
        if isinstance(column, str):
            return column
        if not hasattr(column, "__len__"):
            raise UsageError(f"{option} takes a column's name or an array, not {column!r}")
        if is_pandas(column, "Series") and is_pandas(self._data, "DataFrame"):
            if not column.index.equals(self._data.index):
                raise UsageError(f"the index of {option} differs from the data's: reindex it")
            # The frame's own column goes by its name, which keeps it out of the features.
            if column.name in self._data.columns and column.equals(self._data[column.name]):
                return str(column.name)
        name = option
        while name in self._arrays or (is_table(self._data) and name in self._data):
            name += "_array"
        self._arrays[name] = column
        return name

    def _pairs(self, option: str, value: Any) -> Iterator[str]:
        """Spells {"state": 2} as state=2, and {"state": {"CA": 1}} as state:CA=1."""
        for entry in value if isinstance(value, list) else [value]:
            if isinstance(entry, str):
                yield entry
                continue
            if not (isinstance(entry, Mapping) or (isinstance(entry, tuple) and len(entry) == 2)):
                raise UsageError(f"{option} takes a dict, or a tuple of an array and its value")
            for column, limit in entry.items() if isinstance(entry, Mapping) else [entry]:
                name = self._column_name(option, column)
                if isinstance(limit, Mapping):
                    yield from (f"{name}:{label}={each}" for label, each in limit.items())
                else:
                    yield f"{name}={limit}"

    def _write(self, name: str, data: Any) -> list[str]:
        if is_table(data):
            return [self._write_table(name, data)]
        return paths_of(data) or [self._writer.write(name, data)]

    def _write_table(self, name: str, table: Any) -> str:
        columns = columns_of(table)
        for label in [label for label, column in columns.items() if is_too_uneven(column)]:
            if label in entries_of(self._options.get("columns", [])) or name == "attributes":
                continue
            del columns[label]
            if "columns" not in self._options or "output" in self._options:
                self.warnings.append(
                    f'left out the column "{label}" of {name}, whose text is too long to pass on: '
                    "name the features with columns=, or pass a Parquet file"
                )
        path = self._folder / f"{name}.npy"
        write_table(path, columns)
        return str(path)

    def _write_picks(self, name: str, picks: Any) -> str:
        if is_table(picks):
            return self._write_table(name, picks)
        document = picks.document if isinstance(picks, Evaluation) else positions_of(name, picks)
        path = self._folder / f"{name}.json"
        path.write_text(json.dumps(document))
        return str(path)

    def _write_item_weights(self, weights: Any) -> str:
        """The command names the columns of a matrix by their positions from 1."""
        is_keyed = hasattr(weights, "items")
        pairs = list(weights.items() if is_keyed else enumerate(column_of(weights)))
        if numbers := self._writer.item_numbers:
            pairs = [(numbers[item] + 1, weight) for item, weight in pairs if item in numbers]
        elif not is_keyed or is_sparse(self._data) or isinstance(self._data, np.ndarray):
            pairs = [(int(item) + 1, weight) for item, weight in pairs]
        items = [str(item) for item, _ in pairs]
        return self._write_table("item_weights", {"item": items, "weight": [w for _, w in pairs]})
