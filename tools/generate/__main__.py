"""Writes the Python and R packages' functions, R's manual pages and the valuation file's schema, from the program.

python tools/generate [--check] [PROGRAM...]
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from declarations import read_commands, read_sections
from python_files import python_files
from r_files import r_files
from valuation_schema import schema_file

ROOT = Path(__file__).resolve().parents[2]
FROM_SOURCE = ["dotnet", "run", "--project", str(ROOT / "src/Shell.CSharp/Cli"), "--"]


def printed(program: list[str], *words: str) -> bytes:
    return subprocess.run([*program, *words], stdout=subprocess.PIPE, check=True).stdout


def example_valuation(program: list[str]) -> str:
    """The example valuation as JSON, since the packages read no YAML. A run gives it so, among its results."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "valuation.yaml")
        path.write_bytes(printed(program, "example", "--valuation"))
        path.with_name("claims.csv").write_bytes(printed(program, "example", "--triangles", "--incurred"))
        ran = subprocess.run([*program, "run", str(path), "--format", "json"], capture_output=True)
    if ran.returncode:
        sys.exit(ran.stderr.decode())
    settings = json.loads(ran.stdout)["settings"]
    return json.dumps({key: value for key, value in settings.items() if value is not None}, indent=2)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a file is stale")
    parser.add_argument("program", nargs="*", default=FROM_SOURCE, help="by default, it is built from this source")
    arguments = parser.parse_args()

    declared = json.loads(printed(arguments.program, "options"))
    commands, sections = read_commands(declared), read_sections(declared)
    example = example_valuation(arguments.program)
    files = python_files(commands, sections, example) | r_files(commands, sections, example) | schema_file(sections)
    stale = 0
    for name, text in files.items():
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
