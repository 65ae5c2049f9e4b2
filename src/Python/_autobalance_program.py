"""Finds the program, and is the ``autobalance`` command. It stands outside the package, to start without pandas."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

FAILURE = 3

# Bytes. The script that pip installs as the command is smaller than this, even inside Windows' launcher.
MAX_SCRIPT = 1_000_000


def find() -> str:
    named = os.environ.get("AUTOBALANCE")
    paths = [shutil.which("autobalance", path=folder) for folder in os.get_exec_path()]
    if (own := Path(__file__).parent / "autobalance/bin" / f"autobalance{'.exe' * (os.name == 'nt')}").is_file():
        paths.insert(0, str(own))
    if named:
        paths.insert(0, shutil.which(os.path.expanduser(named)))
        if not paths[0]:
            raise LookupError(f"The variable AUTOBALANCE names '{named}', which is not a program. Mend or unset it.")

    for path in paths:
        if path and not _is_this_command(Path(path)):
            return path
    raise LookupError(
        "The autobalance program was not found. Install this package again with the .NET SDK, or from a wheel that "
        "carries the program; or put the program on the PATH, or set the variable AUTOBALANCE to its path."
    )


def main() -> int:
    try:
        words = [find(), *sys.argv[1:]]
        if os.name != "nt":
            os.execv(words[0], words)
        # Windows cannot replace a process. The console sends Ctrl-C to the program too.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(words)
    except (LookupError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return FAILURE


def _is_this_command(path: Path) -> bool:
    """The command has the program's name, and must not run itself for ever."""
    return path.stat().st_size < MAX_SCRIPT and os.access(path, os.R_OK) and __name__.encode() in path.read_bytes()
