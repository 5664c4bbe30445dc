"""Each kind of data gives the picks that the command gives for the same data in a file."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import command, indices_of

import greedi
from greedi import _tables

LAYOUTS = {
    "rows": lambda a: a,
    "columns": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "big-endian": lambda a: a.astype(">f8"),
    "images": lambda a: np.asfortranarray(a.reshape(-1, 2, 3)),
    "masked": np.ma.masked_array,
    "objects": lambda a: a.astype(object),
    "lists": lambda a: a.tolist(),
    "series of vectors": lambda a: pd.Series(list(a)),
    "frame": pd.DataFrame,
    "frame of vectors": lambda a: pd.DataFrame({"vector": list(a), "note": "a, \"b\"\nü"}),
    "dict": lambda a: {"vector": a},
    "csr": scipy.sparse.csr_matrix,
    "dok": scipy.sparse.dok_matrix,
}


@pytest.fixture(scope="module")
def expected(points, tmp_path_factory):
    path = tmp_path_factory.mktemp("file") / "points.csv"
    np.savetxt(path, points, delimiter=",")
    return command(f"select {path} -k 5")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_vectors(points, expected, layout):
    result = greedi.select(LAYOUTS[layout](points), k=5)
    assert result.indices.tolist() == indices_of(expected)
    distances = ((points[:, None] - points[result.indices]) ** 2).sum(axis=2)
    assert result.loss == pytest.approx(distances.min(axis=1).mean())
    assert result.cluster_sizes.tolist() == np.bincount(distances.argmin(axis=1)).tolist()
    assert result.gains.sum() == pytest.approx(result.value)


def test_paths_are_never_read_by_a_shell_or_as_flags(points):
    names = ["-k $(touch hacked).npy", "b; c.npy"]
    np.save(names[0], points[:100])
    np.save(names[1], points[100:])
    whole = greedi.select(points, k=3).indices.tolist()
    assert greedi.select([names[0], Path(names[1])], k=3).indices.tolist() == whole
    assert not Path("hacked").exists()


@pytest.mark.parametrize("kind", [set, list, tuple])
def test_sets(kind):
    sets = [kind(items) for items in ["ab", "", "bcde", "ef", "aag"]]
    result = greedi.select(sets, k=2)
    assert (result.objective, result.indices.tolist(), result.value) == ("coverage", [2, 4], 6)
    weighted = greedi.select(sets, k=1, item_weights={"f": 10, "unused": 99})
    assert (weighted.indices.tolist(), weighted.value) == ([3], 11)


def test_integer_lists_of_several_lengths_are_sets():
    assert greedi.select([[7], [1, 2, 3], [3, 4, 5, 6]], k=2).value == 6


def test_item_weights_of_a_matrix_go_by_column():
    matrix = scipy.sparse.csr_matrix([[1, 1, 0], [0, 0, 1]])
    for weights in [[1, 1, 5], {2: 5}]:
        result = greedi.select(matrix, k=1, objective="coverage", item_weights=weights)
        assert (result.indices.tolist(), result.value) == ([1], 5)


@pytest.fixture
def shops():
    return pd.DataFrame(
        {
            "number": [70, 10, 30, 20, 60, 50],
            "größe": pd.array([0, 1, 2, 100, 101, 102], dtype="Int64"),
            "y": np.float32([0, 1, 2, 100, 101, 102]),
            "kind": pd.Categorical(["a", "b", "a", "a", "b", "a"]),
            "rent": [1.5, 9.5, 2.5, 1.5, 9.5, 2.5],
            "opened": pd.to_datetime(["2020-01-01"] * 5 + [None]),
            "tags": [["x"], ["x", "y"], ["z"], [], ["x", "y", "w"], ["y"]],
        }
    )


FEATURES = ["größe", "y"]


def test_ids_keep_their_type(shops):
    assert sorted(greedi.select(shops, k=2, columns=FEATURES, id_column="number").ids) == [10, 60]
    assert sorted(greedi.select(shops.set_index("number")[FEATURES], k=2).ids) == [10, 60]
    named = greedi.select(shops[FEATURES].to_numpy(float), k=2, id_column=list("abcdef"))
    assert sorted(named.ids) == ["b", "e"]
    filtered = greedi.select(shops[FEATURES][3:], k=1)
    assert (filtered.indices.tolist(), filtered.ids) == ([1], None)


def test_a_column_of_lists_holds_sets(shops):
    assert greedi.select(shops, k=2, columns="tags").indices.tolist() == [4, 2]


def test_groups_and_costs_are_names_or_arrays(shops):
    array = shops[FEATURES].to_numpy(float)
    frame = shops[[*FEATURES, "kind"]]
    by_number = shops.set_index("number")
    sorted_kinds = by_number[["kind"]].sort_index()
    for result in [
        greedi.select(frame, k=2, quota={"kind": {"b": 0}}),
        greedi.select(frame, k=2, quota="kind:b=0"),
        greedi.select(array, k=2, quota=(shops["kind"], {"b": 0})),
        greedi.select(array, k=2, quota={"kind": {"b": 0}}, attributes=shops[["kind"]]),
        greedi.select(by_number[FEATURES], k=2, quota="kind:b=0", attributes=sorted_kinds),
        greedi.select(shops[[*FEATURES, "rent"]], k=2, budget=(shops["rent"], 5)),
        greedi.select(array, budget=[(shops["rent"].tolist(), 5), (np.ones(6), 2)]),
    ]:
        assert shops["kind"][result.indices].tolist() == ["a", "a"]
        assert result.loss == pytest.approx(10 / 3)


def test_weights_scores_and_classes_are_arrays(points):
    weights, scores = np.random.default_rng(3).random((2, 300))
    classes = np.arange(300) % 3
    np.save("points.npy", points)
    pd.DataFrame({"w": weights, "s": scores, "c": classes}).to_csv("more.csv", index=False)
    flags = "--attributes more.csv --weights w --scores s --within c --at-least c:2=4"
    expected = command(f"select points.npy -k 7 {flags}")
    arrays = dict(weights=weights, scores=scores, within=classes, at_least=(classes, {2.0: 4}))
    for data in [points, "points.npy", pd.DataFrame(points)]:
        result = greedi.select(data, k=7, **arrays)
        assert result.indices.tolist() == indices_of(expected)
        assert result.cluster_weights.sum() == pytest.approx(weights.sum())


def test_weights_are_those_of_the_represented_rows(points):
    assert greedi.select(points, k=1, represent=points[[7, 9]], weights=[0, 1]).indices == [9]
    frame = pd.DataFrame(points)
    served = frame.iloc[[7, 9]].assign(people=[1, 0])
    for weights in ["people", served["people"]]:
        assert greedi.select(frame, k=1, represent=served, weights=weights).indices == [7]


def test_initial_where_takes_a_python_value(points):
    frame = pd.DataFrame(points).assign(open=np.arange(300) < 2)
    result = greedi.select(frame, k="1%", initial_where={"open": True})
    assert (result.document["initial"], len(result)) == ([0, 1], 3)


def test_earlier_picks(points):
    first = greedi.select(points, k=3)
    mask = np.isin(np.arange(len(points)), first.indices)
    for selection in [first, first.indices, first.indices.tolist(), mask]:
        assert greedi.evaluate(points, selection).loss == pytest.approx(first.loss)
    second = greedi.select(points, k=2, initial=first)
    assert second.initial_value == pytest.approx(first.value)
    assert not greedi.evaluate(points, first, k=2).feasible


def test_represent(points):
    frame = pd.DataFrame(points, index=[f"row {number}" for number in range(300)])
    assert greedi.select(points, k=1, represent=points[[7, 7]]).indices.tolist() == [7]
    assert greedi.select(frame, k=1, represent=frame.iloc[[7, 7]]).ids == ["row 7"]
    assert greedi.select(points, k=1, id_column=range(1, 301), represent=points[[7]]).ids == [8]


def test_earlier_picks_go_by_id_where_there_are_ids(points):
    frame = pd.DataFrame(points, index=pd.MultiIndex.from_product([range(150), ["a", "b"]]))
    first = greedi.select(frame, k=3)
    for selection in [first, frame.loc[first.ids]]:
        again = greedi.evaluate(frame[::-1], selection)
        assert again.indices.tolist() == (299 - first.indices).tolist()


def test_text_that_padding_would_blow_up_is_left_out_aloud(monkeypatch, points):
    monkeypatch.setattr(_tables, "MOST_PADDED_BYTES", 10_000)
    frame = pd.DataFrame({"vector": list(points), "text": ["long " * 100] + ["short"] * 299})
    with pytest.warns(greedi.GreediWarning, match='left out the column "text"'):
        guessed = greedi.select(frame, k=2)
    assert guessed.loss == greedi.select(frame, k=2, columns="vector").loss


@pytest.mark.parametrize(
    "data, options, error, message",
    [
        ([[1.5, 2], [3]], {}, greedi.InputError, "as many in each row"),
        (iter([[1]]), {}, greedi.InputError, "not a list_iterator"),
        ([{1}, None], {}, greedi.InputError, "row 1 of data is not a set"),
        ({"x": 1}, {}, greedi.InputError, "a value for each row"),
        (np.zeros((0, 2)), {}, greedi.InputError, "empty"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 4), {}, greedi.InputError, "^data.npy, row 2"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), {}, greedi.InputError, "two columns"),
        (np.eye(3), {"budget": ([1, 2], 5)}, greedi.InputError, "2 rows.* has 3"),
        (np.eye(3), {"initial": [0.5]}, greedi.UsageError, "initial takes indices"),
        (np.eye(3), {"cost": [1] * 3, "attributes": "a.csv"}, greedi.UsageError, "cost must name"),
        (np.eye(3), {"fill": "no"}, greedi.UsageError, "True or False"),
        (np.eye(3), {"quota": 2}, greedi.UsageError, "takes a dict"),
        (
            pd.DataFrame({"x": [1.5, 2.5]}),
            {"budget": (pd.Series([1, 2], index=[1, 0]), 5)},
            greedi.UsageError,
            "index of budget differs",
        ),
    ],
)
def test_refusals(data, options, error, message):
    with pytest.raises(error, match=message):
        greedi.select(data, k=1, **options)
