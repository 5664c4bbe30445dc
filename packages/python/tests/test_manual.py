import re

import numpy as np
import pandas as pd
from conftest import ROOT


def test_the_manuals_code_runs():
    random = np.random.default_rng(2)
    shops = pd.DataFrame(
        {
            "name": [f"shop {number}" for number in range(60)],
            "region": ["north", "south", "east"] * 20,
            "latitude": random.uniform(45, 50, 60),
            "longitude": random.uniform(0, 8, 60),
            "rent": random.uniform(500, 3000, 60),
        }
    )
    names = {"embeddings": random.normal(size=(400, 8)), "labels": [0, 1] * 200, "shops": shops}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S):
        exec(block, names)
    assert names["chosen"].shape == (100, 8)
    assert names["result"].spent["rent"] <= 9000
    assert np.bincount(names["first"].indices % 2).tolist() == [10, 10]
    assert set(names["second"].indices).isdisjoint(names["first"].indices)
