"""One line that shows how long work is going."""

import sys

_wanted: bool | None = None


def show_progress(show: bool | None = True) -> None:
    """Shows or hides the progress of work that takes over a second. With None, only terminals and notebooks show it."""
    global _wanted
    _wanted = show


def is_shown() -> bool:
    if sys.stderr is None:
        return False
    return (sys.stderr.isatty() or "ipykernel" in sys.modules) if _wanted is None else _wanted


class ProgressLine:
    """It writes over itself with spaces, since not every notebook knows a terminal's code for erasing."""

    def __init__(self) -> None:
        self.text = ""

    def draw(self, text: str) -> None:
        if text != self.text:
            print(f"\r{text.ljust(len(self.text))}", end="" if text else "\r", file=sys.stderr, flush=True)
            self.text = text

    def erase(self) -> None:
        self.draw("")
