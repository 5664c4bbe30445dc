"""What the options take, and how each becomes a flag."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from ._result import Evaluation


class Array(Protocol):
    """A NumPy array, a pandas series or frame, a tensor: whatever NumPy can read."""

    def __array__(self) -> Any:
        ...


class SparseMatrix(Protocol):
    def tocsr(self) -> Any:
        ...


Path: TypeAlias = str | os.PathLike[str]
Values: TypeAlias = Array | Sequence[Any]
Table: TypeAlias = Array | Mapping[str, Values]
Data: TypeAlias = Path | Sequence[Path] | Table | SparseMatrix | Sequence[Iterable[Any]]
Column: TypeAlias = str | Values
Pair: TypeAlias = str | Mapping[str, Any] | tuple[Column, Any]
Pairs: TypeAlias = Pair | list[Pair]
Picks: TypeAlias = Path | Evaluation | Values | Table
ItemWeights: TypeAlias = Path | Mapping[Any, float] | Values

Kind: TypeAlias = Literal[
    "switch",  # --name, if true.
    "toggle",  # --name or --no-name.
    "value",  # --name=VALUE.
    "list",  # --name=A,B.
    "repeated",  # --name=A --name=B.
    "variable",  # Not a flag but an environment variable, which keeps a password out of `ps`.
    "column",  # A column's name, or its values.
    "pairs",  # --name=KEY=VALUE for each pair.
    "picks",  # A file of chosen rows.
    "file",  # More data, which `Call` writes beside the input.
]


class Flag(NamedTuple):
    spelling: str
    kind: Kind
