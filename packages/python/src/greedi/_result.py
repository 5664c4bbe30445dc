"""The command's JSON document, as arrays and attributes."""

from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST_ROWS_SHOWN = 20


def formatted(cell: Any) -> str:
    return f"{cell:.6g}" if isinstance(cell, float) else str(cell)


class Evaluation:
    """What a selection is worth on the whole input. The arrays have an entry for each pick."""

    def __init__(self, document: dict[str, Any], all_ids: Any = None) -> None:
        #: Everything that the command printed with --json, under its own names.
        self.document = document
        picks = document["selected"]

        def each(field: str) -> list[Any] | None:
            return [pick[field] for pick in picks] if picks and field in picks[0] else None

        def array(field: str) -> NDArray[Any] | None:
            values = each(field)
            return None if values is None else np.array(values)

        #: The picks' positions among the rows, from 0, in the order in which they were picked.
        self.indices: NDArray[np.int64] = np.array(each("index") or [], dtype=np.int64)
        self.ids: list[Any] | None = each("id")
        if all_ids is not None:
            self.ids = np.asarray(all_ids, dtype=object)[self.indices].tolist()
        #: What each pick added to the value of the picks before it.
        self.gains: NDArray[np.float64] = np.array(each("gain") or [], dtype=np.float64)
        #: How many rows have each pick as their nearest, and their total weight.
        self.cluster_sizes: NDArray[np.int64] | None = array("clusterSize")
        self.cluster_weights: NDArray[np.float64] | None = array("clusterWeight")

        self.objective: str = document["objective"]
        self.n: int = document["n"]
        self.value: float = document["value"]
        #: The mean distance to the nearest pick, for the objectives that have one.
        self.loss: float | None = document.get("loss")
        self.unserved: int = document.get("unserved", 0)
        self.initial_value: float | None = document.get("initialValue")
        self.cost: float | None = document.get("cost")
        self.parameters: dict[str, Any] = document.get("parameters", {})
        self.spent: dict[str, float] = document.get("spent", {})
        #: Whether the selection meets the constraints, as that of `select` always does.
        self.feasible: bool = document.get("feasible", True)
        self.warnings: list[str] = document.get("warnings", [])

    def __len__(self) -> int:
        return len(self.indices)

    def to_frame(self) -> Any:
        """The picks as a pandas frame."""
        import pandas

        return pandas.DataFrame(self._columns())

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(cell.rjust(width) for cell, width in zip(row, widths)) for row in rows]
        return "\n".join([self._summary(), *lines])

    def _repr_html_(self) -> str:
        """Notebooks show this."""

        def line(tag: str, row: list[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"

        header, *rows = self._rows()
        body = "".join(line("td", row) for row in rows)
        table = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
        return f"<p>{escape(self._summary())}</p>{table}"

    def _columns(self) -> dict[str, Any]:
        columns = {
            "index": self.indices,
            "id": self.ids,
            "gain": self.gains,
            "cluster_size": self.cluster_sizes,
            "cluster_weight": self.cluster_weights,
        }
        return {name: values for name, values in columns.items() if values is not None}

    def _rows(self) -> list[list[str]]:
        """A header, and the first picks."""
        columns = self._columns()
        shown = zip(*(values[:MOST_ROWS_SHOWN] for values in columns.values()))
        rows = [list(columns), *([formatted(cell) for cell in row] for row in shown)]
        return rows + [["..."] * len(columns)] if len(self) > MOST_ROWS_SHOWN else rows

    def _summary(self) -> str:
        # A value that has a loss is mostly a constant.
        score = f"value {self.value:.6g}" if self.loss is None else f"loss {self.loss:.6g}"
        return f"{len(self):,} of {self.n:,} picked by {self.objective}: {score}"


class Result(Evaluation):
    """The answer of `select`."""

    def __init__(self, document: dict[str, Any], all_ids: Any = None) -> None:
        super().__init__(document, all_ids)
        self.algorithm: str = document["algorithm"]
        self.metric: str | None = document.get("metric")
        self.normalize: str = document["normalize"]
        self.initial: list[int] = document.get("initial", [])
        self.shards: int = document["shards"]
        self.seed: int = document["seed"]
        #: No feasible selection is worth more than this, or has a smaller loss than that.
        self.upper_bound: float | None = document.get("upperBound")
        self.loss_lower_bound: float | None = document.get("lossLowerBound")
        self.cost_lower_bound: float | None = document.get("costLowerBound")
        self.picks_lower_bound: int | None = document.get("picksLowerBound")
        self.loss_guarantee: float | None = document.get("lossGuarantee")
        self.certified: float | None = document.get("certified")
        self.guarantee: dict[str, Any] | None = document.get("guarantee")
        self.exact: dict[str, Any] | None = document.get("exact")
        self.target: dict[str, Any] | None = document.get("target")
        self.rounds: list[dict[str, Any]] = document["rounds"]
        self.notices: list[str] = document["notices"]
