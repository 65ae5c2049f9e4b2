"""Restates the program's messages in the caller's terms: arguments for flags, and frames' rows for files' lines."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

SWITCHES = {
    *["components", "cumulative", "drop_extremes", "each", "exact_names", "incremental", "residuals", "sum"],
    *["transposed", "triangles"],
}

# What is a flag's value, and not the next word of the sentence: a choice, a placeholder, a label or a quotation.
VALUE = (
    r"(?:auto|bootstrap|bornhuetter-ferguson|benktander|cape-cod|chain-ladder|comma|dmy|exact|glm|half|mdy|missing"
    r"|month|point|posterior|quarter|simulation|time|trends|year|zero)\b"
    r"|(?:\d|[A-Z]{2}|[a-z]+[=:]\w)(?:[\w=:/-]|\.\w)*"
    r"|'.*?'(?!\w)|\".*?\""
    r"|(?:(?<=--incurred )|(?<=--outstanding ))\w+(?=\.$)"
)
FLAG = rf"(?<![\w/\\-])(?:--(?P<flag>[a-z][a-z-]*)|-(?P<letter>n)\b)(?: (?P<value>{VALUE}))?"
COMMAND = r"'(?P<command>fit|develop|reserve|report) (?:MODEL )?(?P<arguments>--[^']*)'"

# The user's names are in quotes, and stay as they are.
WORDS = re.compile(rf"{COMMAND}|(?<!\w)'.*?'(?!\w)|{FLAG}")

PHRASES = {
    r"^('\w+') has no option --?([\w-]+)\S*\.": lambda m: f"{m[1]} has no argument `{m[2].replace('-', '_')}`.",
    r"Did you mean '(--?[a-z-]+)'\?": lambda m: f"Did you mean {m[1]}?",
    r"--format json": lambda _: "The result's `data`",
}


@dataclass(frozen=True)
class Source:
    """An argument that a temporary file stands for. A table has the labels of its rows, and its headings."""

    path: Path
    argument: str
    rows: "pd.Index[Any] | None" = None
    headings: Sequence[str] = ()

    def place(self, line: str | None, column: str | None) -> str:
        parts = [self.argument]
        # A fault of the whole table is placed at its first cell.
        if line and self.rows is not None and (line, column) != ("1", "1"):
            parts.append(self.row(line))
            heading = "".join(self.headings[int(column) - 1 : int(column)]) if column else ""
            parts += [f"column '{heading}'"] if heading else []
        return ", ".join(parts)

    def row(self, line: str) -> str:
        # A value may hold line breaks, so only the file can tell which row a line is in.
        with self.path.open(encoding="utf-8", newline="") as file:
            position = sum(1 for _ in csv.reader(islice(file, int(line)))) - 2
        if self.rows is None or position < 0:
            return "the headings"
        return f"row {self.rows[position : position + 1].tolist()[0]!r}"


def restate(message: str, sources: Sequence[Source] = ()) -> str:
    for pattern, replacement in PHRASES.items():
        message = re.sub(pattern, replacement, message)
    message = WORDS.sub(_as_argument, message)
    for source in sources:
        if str(source.path) in message:
            message = _name_source(message, source)
    return message


def _as_argument(match: re.Match[str]) -> str:
    if match["command"]:
        return f"{match['command']}({restate(match['arguments']).strip('`')})"
    name, value = (match["flag"] or match["letter"] or "").replace("-", "_"), match["value"]
    if not name:
        return match[0]
    if name in SWITCHES:
        return " ".join(filter(None, [f"{name}=True", value]))
    if not value:
        return f"`{name}`"
    return f"{name}={value}" if re.fullmatch(r"[\d.]+|['\"].*", value) else f'{name}="{value}"'


def _name_source(message: str, source: Source) -> str:
    path = str(source.path)
    if source.rows is not None and message.startswith(path):
        message = re.sub(r"\b(on|at|across|from) line (\d+)\b", lambda m: f"{m[1]} {source.row(m[2])}", message)
        message = re.sub(r"(?<=is also on )row (\d+)(?=\. Keep)", lambda m: source.row(m[1]), message)
    return re.sub(re.escape(path) + r"(?::(\d+))?(?::(\d+))?", lambda m: source.place(m[1], m[2]), message)
