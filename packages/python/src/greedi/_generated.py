"""Made from the command's flags by `npm run generate:python`. Do not edit it."""

from collections.abc import Iterable, Sequence
from typing import Literal

from ._result import Evaluation, Result
from ._run import run
from ._types import Column, Data, Flag, ItemWeights, Pairs, Path, Picks, Table

VERSION = "0.2.0"

SELECT_FLAGS = {
    "k": Flag("-k", "value"),
    "quota": Flag("--quota", "pairs"),
    "budget": Flag("--budget", "pairs"),
    "at_least": Flag("--at-least", "pairs"),
    "spacing": Flag("--spacing", "value"),
    "objective": Flag("--objective", "value"),
    "mix": Flag("--mix", "pairs"),
    "metric": Flag("--metric", "value"),
    "normalize": Flag("--normalize", "value"),
    "initial": Flag("--initial", "picks"),
    "initial_where": Flag("--initial-where", "pairs"),
    "weights": Flag("--weights", "column"),
    "within": Flag("--within", "column"),
    "scores": Flag("--scores", "column"),
    "score_weight": Flag("--score-weight", "value"),
    "plugin": Flag("--plugin", "repeated"),
    "initial_ids": Flag("--initial-ids", "list"),
    "concave": Flag("--concave", "value"),
    "lambda_": Flag("--lambda", "value"),
    "bandwidth": Flag("--bandwidth", "value"),
    "noise": Flag("--noise", "value"),
    "radius": Flag("--radius", "value"),
    "saturation": Flag("--saturation", "value"),
    "algorithm": Flag("--algorithm", "value"),
    "shards": Flag("--shards", "value"),
    "seed": Flag("--seed", "value"),
    "target": Flag("--target", "value"),
    "target_loss": Flag("--target-loss", "value"),
    "cost": Flag("--cost", "column"),
    "fill": Flag("--fill", "switch"),
    "exact": Flag("--exact", "switch"),
    "max_rounds": Flag("--max-rounds", "value"),
    "refine": Flag("--refine", "toggle"),
    "certify": Flag("--certify", "toggle"),
    "partition": Flag("--partition", "value"),
    "reducer_sample": Flag("--reducer-sample", "value"),
    "optimizer": Flag("--optimizer", "value"),
    "epsilon": Flag("--epsilon", "value"),
    "format": Flag("--format", "value"),
    "columns": Flag("--columns", "list"),
    "exclude_columns": Flag("--exclude-columns", "list"),
    "id_column": Flag("--id-column", "column"),
    "long": Flag("--long", "list"),
    "sheet": Flag("--sheet", "value"),
    "directed": Flag("--directed", "switch"),
    "header": Flag("--header", "toggle"),
    "delimiter": Flag("--delimiter", "value"),
    "quotes": Flag("--quotes", "toggle"),
    "orient": Flag("--orient", "value"),
    "decimal": Flag("--decimal", "value"),
    "encoding": Flag("--encoding", "value"),
    "skip_lines": Flag("--skip-lines", "value"),
    "missing": Flag("--missing", "value"),
    "attributes": Flag("--attributes", "file"),
    "represent": Flag("--represent", "file"),
    "item_weights": Flag("--item-weights", "file"),
    "memory": Flag("--memory", "value"),
    "strict": Flag("--strict", "switch"),
    "threads": Flag("--threads", "value"),
    "quiet": Flag("--quiet", "switch"),
    "output": Flag("--output", "value"),
    "assignments": Flag("--assignments", "value"),
    "report": Flag("--report", "value"),
    "redis": Flag("GREEDI_REDIS_URL", "variable"),
    "prefix": Flag("--prefix", "value"),
    "store": Flag("--store", "value"),
    "upload": Flag("--upload", "switch"),
}


def select(
    data: Data,
    *,
    k: int | str | None = None,
    quota: Pairs | None = None,
    budget: Pairs | None = None,
    at_least: Pairs | None = None,
    spacing: float | None = None,
    objective: str | None = None,
    mix: Pairs | None = None,
    metric: Literal[
        "sqeuclidean", "euclidean", "cosine", "haversine", "jaccard", "precomputed", "distances"
    ] | None = None,
    normalize: Literal["none", "unit", "center-unit", "standardize"] | None = None,
    initial: Picks | None = None,
    initial_where: Pairs | None = None,
    weights: Column | None = None,
    within: Column | None = None,
    scores: Column | None = None,
    score_weight: float | None = None,
    plugin: Path | Sequence[Path] | None = None,
    initial_ids: str | Iterable[str | int] | None = None,
    concave: Literal["sqrt", "log"] | None = None,
    lambda_: float | None = None,
    bandwidth: float | None = None,
    noise: float | None = None,
    radius: float | None = None,
    saturation: float | None = None,
    algorithm: Literal[
        "randgreedi", "greedy", "greedi", "sample-prune", "neighbours"
    ] | None = None,
    shards: int | None = None,
    seed: int | None = None,
    target: float | None = None,
    target_loss: float | None = None,
    cost: Column | None = None,
    fill: bool = False,
    exact: bool = False,
    max_rounds: int | None = None,
    refine: bool | None = None,
    certify: bool | None = None,
    partition: str | None = None,
    reducer_sample: int | None = None,
    optimizer: Literal["lazy", "stochastic"] | None = None,
    epsilon: float | None = None,
    format: Literal[
        "csv", "tsv", "table", "glove", "json", "jsonl", "parquet", "arrow", "xlsx", "geojson",
        "npy", "npz", "fvecs", "ivecs", "bvecs", "sets", "baskets", "edges", "mtx", "svmlight",
        "tsplib", "gmt"
    ] | None = None,
    columns: str | Iterable[str | int] | None = None,
    exclude_columns: str | Iterable[str | int] | None = None,
    id_column: Column | None = None,
    long: str | Iterable[str | int] | None = None,
    sheet: str | None = None,
    directed: bool = False,
    header: bool | None = None,
    delimiter: str | None = None,
    quotes: bool | None = None,
    orient: Literal["columns", "index"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    skip_lines: int | None = None,
    missing: Literal["zero", "mean"] | None = None,
    attributes: Path | Table | None = None,
    represent: Data | None = None,
    item_weights: ItemWeights | None = None,
    memory: int | str | None = None,
    strict: bool = False,
    threads: int | None = None,
    quiet: bool = False,
    output: Path | None = None,
    assignments: Path | None = None,
    report: Path | None = None,
    redis: str | None = None,
    prefix: str | None = None,
    store: Path | None = None,
    upload: bool = False,
) -> Result:
    """Picks the best rows of the data.

    Args:
        data: an array, a sparse matrix, a data frame, a list of sets, or paths
        k: pick at most n elements, or a share of them such as 10%
        quota: at most n picks for each value of a column, or for one; repeats
        budget: the picks' sum in a column is at most this; repeats
        at_least: with -k: at least n picks for each value of a column, or for one; repeats
        spacing: no two picks are closer than this, under the metric
        objective: coverage, exemplar, facility-location, feature-based, graph-cut, k-center,
            log-det, probabilistic-coverage, radius-coverage, saturated-coverage (default: by what
            the input holds)
        mix: a weighted sum of objectives
        metric: sqeuclidean, euclidean, cosine, haversine, jaccard, precomputed, distances (default:
            the objective's own)
        normalize: none, unit, center-unit, standardize (default: none)
        initial: elements chosen already: indices, or a file such as an earlier result; repeats
        initial_where: start from the rows that have this value in this column
        weights: each row's weight, such as its population
        within: a pick serves only the rows that share its value in this column
        scores: also prefer the elements that score high in this column
        score_weight: what a unit of score is worth (default: comparable to a pick's gain)
        plugin: load an objective or a constraint of your own; repeats
        initial_ids: elements chosen already, by id; repeats
        concave: feature-based: sqrt or log (default: sqrt)
        lambda_: graph-cut: the weight of redundancy (default: n/2k)
        bandwidth: log-det: the kernel's width (default: the root mean square distance)
        noise: log-det: the noise's standard deviation (default: 1)
        radius: radius-coverage: a pick covers the rows at this distance or less; giving it chooses
            this objective
        saturation: saturated-coverage: the share at which a row is satisfied (default: 0.1)
        algorithm: randgreedi, greedy, greedi, sample-prune, neighbours (default: randgreedi, or
            neighbours where that wins)
        shards: how many mappers share the input (default: from the data and the options)
        seed: the seed of every random choice (default: 0)
        target: pick the fewest elements that reach this share of the whole input's value
        target_loss: pick the fewest elements whose loss is at most this
        cost: with a target: pick the cheapest elements by this column, not the fewest
        fill: go on picking through zero gains
        exact: run more rounds, until the answer is provably centralized Greedy's
        max_rounds: with --exact: stop after n map rounds, proven or not
        refine: swap picks until no swap helps (default: one pass, for the clustering objectives)
        certify: bound the optimum (default: only where that costs one linear pass)
        partition: greedi: block, round-robin or column:NAME (default: block)
        reducer_sample: the rows that the reducer scores on, besides its candidates
        optimizer: lazy or stochastic (default: lazy)
        epsilon: the slack of stochastic (default: 0.01) and of sample-prune (default: 0.2)
        format: csv, tsv, table, glove, json, jsonl, parquet, arrow, xlsx, geojson, npy, npz, fvecs,
            ivecs, bvecs, sets, baskets, edges, mtx, svmlight, tsplib, gmt (default: detected)
        columns: the features: names, or 1-based positions such as 2-9
        exclude_columns: columns that are not features
        id_column: the column that names each element
        long: the columns of a table with a line for each pair
        sheet: xlsx: the sheet, by name or position (default: the first with data)
        directed: edges: a node covers only the nodes that it points to
        header: the first row holds the columns' names (default: detected)
        delimiter: one character, tab or space (default: detected)
        quotes: double quotes enclose cells, even over several lines (default)
        orient: JSON: the outer keys name the columns or, with index, the rows (default: detected)
        decimal: the decimal mark: . or , (default: detected)
        encoding: the text's encoding, such as windows-1252 (default: detected)
        skip_lines: ignore this many lines at the top of each file
        missing: read a missing number as zero or mean (default: refuse it)
        attributes: a table with a row for each element, for columns that the input lacks
        represent: pick from the input so as to represent this other set
        item_weights: a table of items and their weights
        memory: the most that one task may use, such as 512M (default: 2G)
        strict: refuse the job in place of any warning
        threads: worker threads of an embedded run (default: one for each core)
        quiet: no progress and no notices
        output: write the chosen rows: .csv, .jsonl, .parquet, .geojson or .npy
        assignments: write every row's nearest pick, for the clustering objectives
        report: write a page that shows how good the selection is
        redis: run on the cluster with this Redis, instead of in this process
        prefix: keeps tenants apart (default: greedi)
        store: keep the job's data in this shared folder or s3:// prefix, not in Redis
        upload: send a copy of the input, even if the workers can read it in place
    """
    return run("select", Result, SELECT_FLAGS, locals())


EVALUATE_FLAGS = {
    "selection": Flag("--selection", "picks"),
    "k": Flag("-k", "value"),
    "quota": Flag("--quota", "pairs"),
    "budget": Flag("--budget", "pairs"),
    "at_least": Flag("--at-least", "pairs"),
    "spacing": Flag("--spacing", "value"),
    "objective": Flag("--objective", "value"),
    "mix": Flag("--mix", "pairs"),
    "metric": Flag("--metric", "value"),
    "normalize": Flag("--normalize", "value"),
    "initial": Flag("--initial", "picks"),
    "initial_where": Flag("--initial-where", "pairs"),
    "weights": Flag("--weights", "column"),
    "within": Flag("--within", "column"),
    "scores": Flag("--scores", "column"),
    "score_weight": Flag("--score-weight", "value"),
    "plugin": Flag("--plugin", "repeated"),
    "initial_ids": Flag("--initial-ids", "list"),
    "concave": Flag("--concave", "value"),
    "lambda_": Flag("--lambda", "value"),
    "bandwidth": Flag("--bandwidth", "value"),
    "noise": Flag("--noise", "value"),
    "radius": Flag("--radius", "value"),
    "saturation": Flag("--saturation", "value"),
    "format": Flag("--format", "value"),
    "columns": Flag("--columns", "list"),
    "exclude_columns": Flag("--exclude-columns", "list"),
    "id_column": Flag("--id-column", "column"),
    "long": Flag("--long", "list"),
    "sheet": Flag("--sheet", "value"),
    "directed": Flag("--directed", "switch"),
    "header": Flag("--header", "toggle"),
    "delimiter": Flag("--delimiter", "value"),
    "quotes": Flag("--quotes", "toggle"),
    "orient": Flag("--orient", "value"),
    "decimal": Flag("--decimal", "value"),
    "encoding": Flag("--encoding", "value"),
    "skip_lines": Flag("--skip-lines", "value"),
    "missing": Flag("--missing", "value"),
    "attributes": Flag("--attributes", "file"),
    "represent": Flag("--represent", "file"),
    "item_weights": Flag("--item-weights", "file"),
    "memory": Flag("--memory", "value"),
    "strict": Flag("--strict", "switch"),
    "threads": Flag("--threads", "value"),
    "quiet": Flag("--quiet", "switch"),
}


def evaluate(
    data: Data,
    selection: Picks,
    *,
    k: int | str | None = None,
    quota: Pairs | None = None,
    budget: Pairs | None = None,
    at_least: Pairs | None = None,
    spacing: float | None = None,
    objective: str | None = None,
    mix: Pairs | None = None,
    metric: Literal[
        "sqeuclidean", "euclidean", "cosine", "haversine", "jaccard", "precomputed", "distances"
    ] | None = None,
    normalize: Literal["none", "unit", "center-unit", "standardize"] | None = None,
    initial: Picks | None = None,
    initial_where: Pairs | None = None,
    weights: Column | None = None,
    within: Column | None = None,
    scores: Column | None = None,
    score_weight: float | None = None,
    plugin: Path | Sequence[Path] | None = None,
    initial_ids: str | Iterable[str | int] | None = None,
    concave: Literal["sqrt", "log"] | None = None,
    lambda_: float | None = None,
    bandwidth: float | None = None,
    noise: float | None = None,
    radius: float | None = None,
    saturation: float | None = None,
    format: Literal[
        "csv", "tsv", "table", "glove", "json", "jsonl", "parquet", "arrow", "xlsx", "geojson",
        "npy", "npz", "fvecs", "ivecs", "bvecs", "sets", "baskets", "edges", "mtx", "svmlight",
        "tsplib", "gmt"
    ] | None = None,
    columns: str | Iterable[str | int] | None = None,
    exclude_columns: str | Iterable[str | int] | None = None,
    id_column: Column | None = None,
    long: str | Iterable[str | int] | None = None,
    sheet: str | None = None,
    directed: bool = False,
    header: bool | None = None,
    delimiter: str | None = None,
    quotes: bool | None = None,
    orient: Literal["columns", "index"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    skip_lines: int | None = None,
    missing: Literal["zero", "mean"] | None = None,
    attributes: Path | Table | None = None,
    represent: Data | None = None,
    item_weights: ItemWeights | None = None,
    memory: int | str | None = None,
    strict: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Evaluation:
    """Computes what any selection of the data's rows is worth.

    Args:
        data: an array, a sparse matrix, a data frame, a list of sets, or paths
        selection: a result, an --output file, or a list of ids or indices
        k: pick at most n elements, or a share of them such as 10%
        quota: at most n picks for each value of a column, or for one; repeats
        budget: the picks' sum in a column is at most this; repeats
        at_least: with -k: at least n picks for each value of a column, or for one; repeats
        spacing: no two picks are closer than this, under the metric
        objective: coverage, exemplar, facility-location, feature-based, graph-cut, k-center,
            log-det, probabilistic-coverage, radius-coverage, saturated-coverage (default: by what
            the input holds)
        mix: a weighted sum of objectives
        metric: sqeuclidean, euclidean, cosine, haversine, jaccard, precomputed, distances (default:
            the objective's own)
        normalize: none, unit, center-unit, standardize (default: none)
        initial: elements chosen already: indices, or a file such as an earlier result; repeats
        initial_where: start from the rows that have this value in this column
        weights: each row's weight, such as its population
        within: a pick serves only the rows that share its value in this column
        scores: also prefer the elements that score high in this column
        score_weight: what a unit of score is worth (default: comparable to a pick's gain)
        plugin: load an objective or a constraint of your own; repeats
        initial_ids: elements chosen already, by id; repeats
        concave: feature-based: sqrt or log (default: sqrt)
        lambda_: graph-cut: the weight of redundancy (default: n/2k)
        bandwidth: log-det: the kernel's width (default: the root mean square distance)
        noise: log-det: the noise's standard deviation (default: 1)
        radius: radius-coverage: a pick covers the rows at this distance or less; giving it chooses
            this objective
        saturation: saturated-coverage: the share at which a row is satisfied (default: 0.1)
        format: csv, tsv, table, glove, json, jsonl, parquet, arrow, xlsx, geojson, npy, npz, fvecs,
            ivecs, bvecs, sets, baskets, edges, mtx, svmlight, tsplib, gmt (default: detected)
        columns: the features: names, or 1-based positions such as 2-9
        exclude_columns: columns that are not features
        id_column: the column that names each element
        long: the columns of a table with a line for each pair
        sheet: xlsx: the sheet, by name or position (default: the first with data)
        directed: edges: a node covers only the nodes that it points to
        header: the first row holds the columns' names (default: detected)
        delimiter: one character, tab or space (default: detected)
        quotes: double quotes enclose cells, even over several lines (default)
        orient: JSON: the outer keys name the columns or, with index, the rows (default: detected)
        decimal: the decimal mark: . or , (default: detected)
        encoding: the text's encoding, such as windows-1252 (default: detected)
        skip_lines: ignore this many lines at the top of each file
        missing: read a missing number as zero or mean (default: refuse it)
        attributes: a table with a row for each element, for columns that the input lacks
        represent: pick from the input so as to represent this other set
        item_weights: a table of items and their weights
        memory: the most that one task may use, such as 512M (default: 2G)
        strict: refuse the job in place of any warning
        threads: worker threads of an embedded run (default: one for each core)
        quiet: no progress and no notices
    """
    return run("evaluate", Evaluation, EVALUATE_FLAGS, locals())
