"""Finds the greedi command and runs it.

With GREEDI_MESSAGES=json the command writes its progress, notices, warnings and errors to stderr
as one JSON object a line. Its result goes to a file, so that one pipe is all there is to read.
"""

import json
import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._errors import ERRORS_BY_NAME, CommandNotFoundError, GreediError, UsageError

Message = dict[str, Any]

# The command needs a few seconds to cancel a job on a cluster, or to take back its upload.
STOP_SECONDS = 10
BAD_USAGE_EXIT_CODE = 2
HOW_TO_INSTALL = (
    "Install Node.js 20.19 or later, run `npm install && npm install --global .` in greedi's "
    "source folder, or set GREEDI_BIN to the command's path."
)


def find_command() -> list[str]:
    """The start of the command line."""
    named = os.environ.get("GREEDI_BIN")
    if named and named.endswith((".js", ".cjs")) and os.path.isfile(named):
        node = shutil.which("node")
        if node is None:
            raise CommandNotFoundError(f"node is not on the PATH. {HOW_TO_INSTALL}")
        return [node, os.path.abspath(named)]
    found = shutil.which(named or "greedi")
    if found is None:
        place = f"at GREEDI_BIN={named}" if named else "on the PATH"
        raise CommandNotFoundError(f"there is no greedi command {place}. {HOW_TO_INSTALL}")
    # Windows would hand the arguments of such a file to its shell.
    if found.lower().endswith((".cmd", ".bat")):
        raise CommandNotFoundError(f"{found} is a batch file: set GREEDI_BIN to dist/cli.cjs")
    return [found]


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Lets the command clean up. It is killed if that takes too long, or at a second Ctrl-C."""
    try:
        process.terminate()
        process.communicate(timeout=STOP_SECONDS)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


@contextmanager
def started(
    command_line: list[str], variables: dict[str, str], output: Path
) -> Iterator["subprocess.Popen[bytes]"]:
    with output.open("wb") as stdout:
        try:
            process = subprocess.Popen(
                command_line,
                env={**os.environ, **variables, "GREEDI_MESSAGES": "json"},
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=subprocess.PIPE,
                # A terminal's Ctrl-C would come on top of `stop`, and two signals end the command
                # before it has cleaned up.
                start_new_session=True,
            )
        except OSError as error:
            raise CommandNotFoundError(f"cannot run {command_line[0]}: {error.strerror}") from None
    with process:
        try:
            yield process
        except BaseException:
            stop(process)
            raise


def parse_message(line: str) -> Message:
    """What is not one of the command's messages, such as a plugin's own output, is of type text."""
    try:
        message = json.loads(line)
    except ValueError:
        message = None
    if isinstance(message, dict) and "greedi" in message:
        return message
    return {"greedi": "text", "message": line.rstrip().removeprefix("greedi: ")}


def failure_of(exit_code: int, messages: list[Message]) -> GreediError:
    for message in messages:
        if message["greedi"] == "error":
            return ERRORS_BY_NAME.get(message["name"], GreediError)(message["message"])
    said = "\n".join(message["message"] for message in messages if message["greedi"] == "text")
    if exit_code == BAD_USAGE_EXIT_CODE:
        return UsageError(said)
    ending = f"was ended by signal {-exit_code}" if exit_code < 0 else f"exited with {exit_code}"
    return GreediError(f"the greedi command {ending}\n{said}".strip())


def run_command(
    command_line: list[str],
    variables: dict[str, str],
    folder: Path,
    on_message: Callable[[Message], None],
) -> dict[str, Any]:
    """Returns the JSON document that the command prints. `folder` holds the call's own files."""
    output = folder / "result.json"
    kept = []
    with started(command_line, variables, output) as process:
        for line in process.stderr or []:
            message = parse_message(line.decode(errors="replace"))
            if message["greedi"] != "progress":
                # The temporary folder means nothing to the caller.
                message["message"] = message["message"].replace(f"{folder}{os.sep}", "")
                kept.append(message)
            on_message(message)
        exit_code = process.wait()
    if exit_code != 0:
        raise failure_of(exit_code, kept)
    folder_in_json = json.dumps(f"{folder}{os.sep}", ensure_ascii=False)[1:-1]
    try:
        document: dict[str, Any] = json.loads(output.read_text("utf-8").replace(folder_in_json, ""))
    except ValueError:
        raise GreediError(f"{command_line[0]} did not print a result as JSON") from None
    return document
