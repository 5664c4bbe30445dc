"""One call of `select` or `evaluate`, from its arguments to its result."""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from ._call import Call
from ._command import Message, find_command, run_command
from ._errors import GreediWarning, UsageError
from ._progress import Display
from ._result import Evaluation
from ._types import Flag

Answer = TypeVar("Answer", bound=Evaluation)

# A warning points past this function and the public one, at the caller's line.
CALLER = 3


def run(
    command: str, answer: type[Answer], flags: Mapping[str, Flag], arguments: Mapping[str, Any]
) -> Answer:
    """`arguments` holds the data, and each option that `flags` has."""
    program = find_command()
    options = {name: value for name, value in arguments.items() if name in flags}
    display = Display()
    doubts: list[str] = []

    def on_message(message: Message) -> None:
        if message["greedi"] == "warning":
            doubts.append(message["message"])
        elif not options["quiet"]:
            display.show(message)

    with tempfile.TemporaryDirectory(prefix="greedi-") as name:
        folder = Path(name)
        call = Call(folder, arguments["data"], options)
        command_line = [*program, command, *call.arguments(flags)]
        if call.warnings and options.get("strict"):
            raise UsageError(call.warnings[0])
        try:
            document = run_command(command_line, call.variables, folder, on_message)
        finally:
            display.clear()

    doubts = list(dict.fromkeys([*call.warnings, *doubts]))
    for doubt in doubts:
        warnings.warn(doubt, GreediWarning, stacklevel=CALLER)
    return answer({**document, "warnings": doubts}, call.ids())
