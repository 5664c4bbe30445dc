"""The example, from a wheel and a tarball that are installed outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from conftest import ROOT, command, indices_of

SAVE_AND_REPORT = """
import json, runpy, numpy, scipy.sparse, greedi
example = runpy.run_path("example.py")
numpy.savetxt("embeddings.csv", example["embeddings"], delimiter=",")
example["towns"].to_csv("towns.csv", index=False)
scipy.sparse.save_npz("counts.npz", example["counts"])
picks = [example[f"from_{kind}"].indices.tolist() for kind in ["array", "frame", "sparse"]]
print(json.dumps({"package": greedi.__file__, "picks": picks}))
"""
COMMANDS = [
    "select embeddings.csv -k 10 --metric cosine",
    "select towns.csv -k 4 --columns latitude,longitude --metric haversine --quota region=2",
    "select counts.npz -k 5 --objective coverage",
]


def run(*line):
    return subprocess.check_output([*map(str, line)], text=True)


def test_the_example_gives_the_commands_picks(tmp_path, monkeypatch):
    # Packing the checkout itself would build it again, under the other tests.
    shutil.copytree(ROOT / "dist", "npm/dist")
    manifest = json.loads((ROOT / "package.json").read_text())
    Path("npm/package.json").write_text(json.dumps({**manifest, "scripts": {}}))
    tarball = run("npm", "pack", "--silent", "./npm").strip()
    run("npm", "install", "--prefix", "app", "--prefer-offline", "--no-audit", f"./{tarball}")

    shutil.copytree(ROOT / "packages/python", "python", ignore=shutil.ignore_patterns(".*"))
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", "wheels", "python")
    [wheel] = Path("wheels").glob("greedi-*-py3-none-any.whl")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    run("venv/bin/python", "-m", "pip", "install", "--no-index", wheel)

    monkeypatch.delenv("GREEDI_BIN")
    monkeypatch.setenv("PATH", str(tmp_path / "app/node_modules/.bin"), prepend=os.pathsep)
    shutil.copy(ROOT / "examples/python.py", "example.py")
    report = json.loads(run("venv/bin/python", "-c", SAVE_AND_REPORT).splitlines()[-1])

    package = Path(report["package"]).parent
    assert package.is_relative_to(tmp_path / "venv") and (package / "py.typed").exists()
    assert report["picks"] == [indices_of(command(line, ["greedi"])) for line in COMMANDS]
