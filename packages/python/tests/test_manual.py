import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from conftest import ROOT, command, indices_of


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)


def readme_command(start):
    """test/docs/readme.test.ts counts a command as tested if a test asks for it here."""
    lines = "".join(code_blocks("README.md", "sh")).splitlines()
    [line] = [line for line in lines if line.startswith(start)]
    return line


def test_the_readme_installs_the_client_and_gets_the_commands_picks(tmp_path, monkeypatch, points):
    # pip builds in the folder that it installs from, so it gets a copy.
    hidden = shutil.ignore_patterns(".*")
    shutil.copytree(ROOT / "packages/python", "packages/python", ignore=hidden)
    venv = [sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv"]
    subprocess.check_call(venv)
    monkeypatch.setenv("PATH", str(tmp_path / "venv/bin"), prepend=os.pathsep)
    # These keep pip off the network. It reads the second as "build isolation: no".
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_NO_BUILD_ISOLATION", "0")
    subprocess.check_call(readme_command("python -m pip install"), shell=True)

    np.save("embeddings.npy", points)
    program = [
        "import json, numpy; embeddings = numpy.load('embeddings.npy')",
        *code_blocks("README.md", "python"),
        "print(json.dumps([greedi.__file__, picks.tolist()]))",
    ]
    package, picks = json.loads(subprocess.check_output(["python", "-c", "\n".join(program)]))
    assert Path(package).is_relative_to(tmp_path / "venv")
    assert picks == indices_of(command("select embeddings.npy -k 100 --metric cosine"))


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
    for block in code_blocks("docs/python.md", "python"):
        exec(block, names)
    assert names["chosen"].shape == (100, 8)
    assert names["result"].spent["rent"] <= 9000
    assert np.bincount(names["first"].indices % 2).tolist() == [10, 10]
    assert set(names["second"].indices).isdisjoint(names["first"].indices)
