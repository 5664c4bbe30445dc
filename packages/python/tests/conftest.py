import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]
CLI = ROOT / "dist" / "cli.cjs"


@pytest.fixture(autouse=True)
def scratch(monkeypatch, tmp_path):
    """Runs each test in a folder of its own, and fails it if a temporary file is left."""
    for name in [name for name in os.environ if name.startswith("GREEDI_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GREEDI_BIN", str(CLI))
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.chdir(tmp_path)
    yield temporary
    assert list(temporary.glob("greedi*")) == []


@pytest.fixture(scope="session")
def points():
    return np.random.default_rng(1).normal(size=(300, 6))


def command(line, program=("node", CLI)):
    """What the command itself answers."""
    return json.loads(subprocess.check_output([*program, *line.split(), "--json", "--quiet"]))


def indices_of(document):
    return [pick["index"] for pick in document["selected"]]


def until(probe, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := probe()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return found
