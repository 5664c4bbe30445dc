"""Picks from an array, a data frame and a sparse matrix. See docs/python.md."""

import numpy as np
import pandas as pd
import scipy.sparse

import greedi

random = np.random.default_rng(0)

# The 10 embeddings that stand best for all 2,000.
embeddings = random.normal(size=(2000, 32)).astype(np.float32)
from_array = greedi.select(embeddings, k=10, metric="cosine")
print(from_array)

# Four depots among 500 towns, at most two of them in a region.
towns = pd.DataFrame(
    {
        "town": [f"town {number}" for number in range(500)],
        "region": random.choice(["north", "south", "east"], 500),
        "latitude": random.uniform(45, 50, 500),
        "longitude": random.uniform(0, 8, 500),
    }
)
from_frame = greedi.select(
    towns,
    k=4,
    columns=["latitude", "longitude"],
    metric="haversine",
    id_column="town",
    quota={"region": 2},
)
print(towns.iloc[from_frame.indices])

# The 5 documents that use the most different words. A row counts one document's words.
counts = scipy.sparse.csr_matrix(random.poisson(0.02, size=(1000, 400)))
from_sparse = greedi.select(counts, k=5, objective="coverage")
print(from_sparse.indices, f"use {from_sparse.value:.0f} words")
