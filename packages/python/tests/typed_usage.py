"""mypy checks this file. It also fails where it finds no error for an `ignore` to ignore."""

import numpy as np

import greedi

points = np.eye(3)
result = greedi.select(points, k=2, metric="cosine", quota=(["a", "b", "a"], 1))
loss: float | None = greedi.evaluate([{1}, {2}], result.indices).loss
greedi.select("points.csv", initial=result, budget={"price": 10}, id_column="name")

greedi.select(points, metric="manhattan")  # type: ignore[arg-type]
greedi.select(points, kk=2)  # type: ignore[call-arg]
result.indexes  # type: ignore[attr-defined]
