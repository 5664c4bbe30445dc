"""How the command is found, run, heard and stopped."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import CLI, ROOT, command, until

import greedi


def test_a_missing_command_says_how_to_install_it(monkeypatch, tmp_path, points):
    monkeypatch.setenv("GREEDI_BIN", "absent")
    with pytest.raises(greedi.CommandNotFoundError, match="GREEDI_BIN=absent.*npm install"):
        greedi.select(points, k=1)
    monkeypatch.delenv("GREEDI_BIN")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(greedi.CommandNotFoundError, match="on the PATH.*npm install"):
        greedi.select(points, k=1)


@pytest.mark.parametrize(
    "data, options, error, message",
    [
        (np.eye(3), {"k": -1}, greedi.UsageError, "^-k takes"),
        (np.eye(3), {"k": 1, "memory": "lots"}, greedi.UsageError, "Write it as 512M"),
        ("absent.csv", {"k": 1}, greedi.InputError, "^absent.csv: cannot be opened"),
    ],
)
def test_errors_have_the_commands_type_and_message(data, options, error, message):
    with pytest.raises(error, match=message):
        greedi.select(data, **options)


def test_warnings_are_python_warnings_at_the_callers_line(points):
    frame = pd.DataFrame({"latitude": 48 + points[:, 0], "longitude": 8 + points[:, 1]})
    with pytest.warns(greedi.GreediWarning, match="haversine") as caught:
        result = greedi.select(frame, k=2, quiet=True)
    assert [(each.filename, str(each.message)) for each in caught] == [(__file__, *result.warnings)]
    with pytest.raises(greedi.UsageError, match="haversine"):
        greedi.select(frame, k=2, strict=True)


def test_progress_and_notices_are_shown_unless_quiet(capsys, monkeypatch, points):
    greedi.select(points, k=2, shards=2)
    shown = capsys.readouterr().err
    assert re.search(r"^greedi: data.npy: read as.*^greedi: map$", shown, re.S | re.M)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    greedi.select(points, k=2, shards=2)
    assert re.search(r"\rgreedi: map +[#.]{24} +\d+%", capsys.readouterr().err)
    greedi.select(points, k=2, quiet=True)
    assert capsys.readouterr() == ("", "")


def test_a_result_is_a_table_whose_ids_stay_text():
    frame = pd.DataFrame(np.eye(30), index=[f"<b>{number}" for number in range(30)])
    result = greedi.select(frame, k=25)
    html = result._repr_html_()
    assert "<td>&lt;b&gt;0</td>" in html and "<b>" not in html
    assert html.count("<tr>") == 1 + 20 + 1
    assert repr(result).startswith("25 of 30 picked by facility-location: loss 0.333333\nindex")
    assert list(result.to_frame()) == ["index", "id", "gain", "cluster_size"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def start():
    """Starts processes, and ends them after the test."""
    processes = []

    def start(*line, **options):
        processes.append(subprocess.Popen([*map(str, line)], **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def redis(start):
    if shutil.which("redis-server") is None:
        pytest.fail("these tests need redis-server")
    port = free_port()
    flags = ["--port", port, "--bind", "127.0.0.1", "--requirepass", "s3cret"]
    server = start("redis-server", *flags, stdout=subprocess.PIPE)
    assert any(b"Ready to accept" in line for line in server.stdout)
    return f"redis://:s3cret@127.0.0.1:{port}"


def test_a_cluster_gives_the_same_picks(start, redis, points):
    start("node", CLI, "worker", "--concurrency", 1, "--redis", redis, "--log-level", "silent")
    result = greedi.select(points, k=4, shards=3, redis=redis)
    assert result.indices.tolist() == greedi.select(points, k=4, shards=3).indices.tolist()
    assert [job["state"] for job in command(f"jobs --redis {redis}")["jobs"]] == ["completed"]
    with pytest.raises(greedi.ClusterError, match="127.0.0.1"):
        greedi.select(points, k=4, redis=f"redis://127.0.0.1:{free_port()}")


def start_script(start, options, waits_for):
    """Returns a Python process in the middle of a call, and its command's folder under /proc."""
    data = "numpy.random.default_rng(0).normal(size=(40000, 64))"
    script = f"import greedi, numpy; greedi.select({data}, k=5000, {options})"
    env = {**os.environ, "PYTHONPATH": str(ROOT / "packages/python/src")}
    python = start(sys.executable, "-c", script, env=env, stderr=subprocess.PIPE, process_group=0)
    assert any(waits_for in line for line in python.stderr)
    [child] = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().split()
    return python, Path(f"/proc/{child}")


def press_ctrl_c(python):
    os.killpg(python.pid, signal.SIGINT)
    assert b"KeyboardInterrupt" in python.communicate(timeout=30)[1]


def test_ctrl_c_leaves_no_process_and_no_file(start, scratch):
    python, child = start_script(start, "algorithm='randgreedi', shards=4", b"greedi: map")
    assert list(scratch.iterdir()) != []
    press_ctrl_c(python)
    assert not child.exists()
    assert list(scratch.iterdir()) == []


def test_ctrl_c_cancels_a_job_on_a_cluster(start, redis):
    python, child = start_script(start, f"redis='{redis}'", b"no worker is connected")
    assert b"s3cret" not in (child / "cmdline").read_bytes()
    press_ctrl_c(python)
    assert not child.exists()
    assert [job["state"] for job in command(f"jobs --redis {redis}")["jobs"]] == ["cancelled"]


def test_the_command_gives_up_when_python_is_killed(start, redis, scratch):
    python, _ = start_script(start, f"redis='{redis}'", b"no worker is connected")
    python.kill()
    until(lambda: command(f"jobs --redis {redis}")["jobs"][0]["state"] == "cancelled")
    # A killed process cannot delete its files.
    shutil.rmtree(next(scratch.iterdir()))
