"""Writes the Python and R packages' functions, and R's manual pages, from the program's declarations of its options.

python tools/generate [--check] [PROGRAM...]
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

from declarations import read_commands
from python_files import python_files
from r_files import r_files

ROOT = Path(__file__).resolve().parents[2]
FROM_SOURCE = ["dotnet", "run", "--project", str(ROOT / "src/Shell.CSharp/Cli"), "--"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file is stale")
    parser.add_argument("program", nargs="*", default=FROM_SOURCE, help="by default, it is built from this source")
    arguments = parser.parse_args()

    printed = subprocess.run([*arguments.program, "options"], stdout=subprocess.PIPE, check=True).stdout
    commands = read_commands(json.loads(printed))
    stale = 0
    for name, text in (python_files(commands) | r_files(commands)).items():
        path = ROOT / name
        if path.exists() and path.read_bytes() == text.encode():
            continue
        if arguments.check:
            print(f"{name} is stale. Run: python tools/generate", file=sys.stderr)
            stale += 1
        else:
            path.write_bytes(text.encode())
    return 1 if stale else 0


sys.exit(main())
