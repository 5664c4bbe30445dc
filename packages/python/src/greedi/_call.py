"""Turns one call's data and options into files and a command line."""

import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._data import DataWriter, is_sparse, is_table, paths_of
from ._errors import UsageError
from ._frames import as_columns, index_name, own_column, unused_name, with_index
from ._result import Evaluation
from ._tables import column_of, columns_of, is_too_uneven, label_of, write_table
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
        if "long" not in self._options and index_name(data):
            self._options.setdefault("id_column", index_name(data))
        id_column = self._options.get("id_column")
        self._id_name = id_column if isinstance(id_column, str) else None
        self._data = with_index(data, [self._id_name, *entries_of(self._options.get("long", []))])
        self._arrays: dict[str, Any] = {}

    def arguments(self, flags: Mapping[str, Flag]) -> list[str]:
        paths = self._write("data", self._data)
        options = dict(self._options)
        if "id_column" in options:
            self._id_name = self._column_name("id_column", options["id_column"])
            options["id_column"] = self._id_name
        if "represent" in options:
            options.update(self._represented(options["represent"], options.get("weights")))
        arguments = []
        for name, value in options.items():
            arguments += self._arguments_for(name, flags[name], value)
        if self._arrays and "attributes" in self._options:
            # The attributes may be joined by id, and arrays go by position.
            raise UsageError(f"with attributes, {next(iter(self._arrays))} must name a column")
        if self._arrays:
            arguments.append(f"--attributes={self._write_table('attributes', self._arrays)}")
        return [*arguments, "--json", "--", *paths]

    def ids(self) -> Any:
        """Every row's id as the caller has it, which need not be text, if it is in memory."""
        column = self._options.get("id_column")
        if not isinstance(column, str):
            return column
        return self._data.get(column) if is_table(self._data) else None

    def _represented(self, data: Any, weights: Any) -> dict[str, Any]:
        """The command looks for the id column and the weights in this data too."""
        has_weight_array = weights is not None and not isinstance(weights, str)
        columns = as_columns(data)
        if columns is None and has_weight_array:
            raise UsageError("with an array of weights, represent must be an array or a frame")
        if columns is None or not (has_weight_array or self._id_name):
            return {}
        if self._id_name and self._id_name not in columns:
            columns[self._id_name] = np.arange(len(next(iter(columns.values()), [])))
        if not has_weight_array:
            return {"represent": columns}
        name = own_column(data, "weights", weights) or unused_name("weights", columns)
        return {"represent": {**columns, name: weights}, "weights": name}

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
                paths = self._write(name, with_index(value, [self._id_name]))
                if len(paths) > 1:
                    raise UsageError(f"{name} takes one file or folder, not {len(paths)}")
                return paths
        return [spelled(value)]

    def _column_name(self, option: str, column: Any) -> str:
        if isinstance(column, str):
            return column
        if not hasattr(column, "__len__"):
            raise UsageError(f"{option} takes a column's name or an array, not {column!r}")
        if name := own_column(self._data, option, column):
            return name
        name = unused_name(option, [*self._arrays, *(self._data if is_table(self._data) else [])])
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
                is_in_file = paths_of(self._data) and name not in self._arrays
                spell = spelled if is_in_file else label_of
                if isinstance(limit, Mapping):
                    yield from (f"{name}:{spell(label)}={each}" for label, each in limit.items())
                else:
                    yield f"{name}={spell(limit)}"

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
            return self._write_table(name, with_index(picks, [self._id_name]))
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
        elif is_table(self._data) and not is_keyed:
            raise UsageError("for a frame, item_weights must be a dict or a series by name")
        elif not is_keyed or is_sparse(self._data) or isinstance(self._data, np.ndarray):
            pairs = [(int(item) + 1, weight) for item, weight in pairs]
        items = [str(item) for item, _ in pairs]
        return self._write_table("item_weights", {"item": items, "weight": [w for _, w in pairs]})
