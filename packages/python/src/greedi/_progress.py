"""Shows the command's progress and notices on stderr."""

import sys

from ._command import Message

BAR_WIDTH = 24


def progress_line(stage: str, done: int, total: int | None) -> str:
    if not total:
        return f"greedi: {stage:<11} {done:,}"
    share = min(done / total, 1)
    bar = ("#" * round(share * BAR_WIDTH)).ljust(BAR_WIDTH, ".")
    return f"greedi: {stage:<11} {bar} {share:4.0%}"


class Display:
    """A terminal or a notebook gets one line that is redrawn. A log gets a line for each stage."""

    def __init__(self) -> None:
        self._redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._drawn = ""
        self._stages: set[str] = set()

    def show(self, message: Message) -> None:
        if message["greedi"] in ("notice", "text"):
            self._print(message["message"])
        elif message["greedi"] == "progress":
            stage = message["stage"]
            if self._redraws:
                self._draw(progress_line(stage, message["done"], message.get("total")))
            elif stage not in self._stages:
                self._print(stage)
            self._stages.add(stage)

    def clear(self) -> None:
        if self._drawn:
            print("\r" + " " * len(self._drawn), end="\r", file=sys.stderr, flush=True)
        self._drawn = ""

    def _print(self, text: str) -> None:
        self.clear()
        print(f"greedi: {text}", file=sys.stderr, flush=True)

    def _draw(self, line: str) -> None:
        # The spaces cover what is left of a longer line.
        self._drawn = line.ljust(len(self._drawn))
        print("\r" + self._drawn, end="", file=sys.stderr, flush=True)
