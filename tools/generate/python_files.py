"""Python's functions, a model's methods, and the table of the options' kinds."""

import json
import re
import textwrap

from declarations import DRAWS, NOTICE, Command, Option, Options

WIDTH = 120

# Each kind's type, as _kinds.py names it, and the forms that its values may take. A choice has only its words.
KINDS: dict[str, tuple[str | None, str | None]] = {
    "switch": ("bool", None),
    "number": ("Number", None),
    "integer": ("Integer", None),
    "choice": (None, None),
    "text": ("Text", None),
    "period": ("Period", None),
    "list": ("Many[Text]", None),
    "pair": ("Pairs", "A dictionary gives the pairs."),
    "cell": ("Cells", "Give pairs, a frame of `origin`, `development` and perhaps `array`, or `{'calendar': 2020}`."),
    "claims": ("Claims", "Triangles may be given in any form that `fit` takes."),
    "curve": ("Curve", "A frame, a series or a dictionary of rates by term or by line may stand for the file."),
    "reserves": ("Reserves | Development", "A frame, a dictionary or the result of `develop` may stand for the file."),
    "prices": ("Prices", "A frame, or a series by period that is named `index` or `rate`, may stand for the file."),
    "model": ("ModelLike", "A model that `fit` gave may stand for the file."),
    "priors": ("Priors", "A dictionary may stand for the file."),
    "table": ("PathLike | Table | Result", "A frame may stand for the file, and for factors an earlier result."),
    "output": ("PathLike", None),
}
SEVERAL = "Several go in a list."
BY_LINE = "A dictionary gives it by line, and the key None is for the other lines."

# What a command takes: the parameter, its name and its help.
SUBJECTS = {
    "claims": (
        "*triangles: Claims",
        "triangles",
        "Data frames, wide or long; matrices of origins by developments; paths; or a list of these. A dictionary of "
        "frames or matrices gives each one's line a name.",
    ),
    "model": ("model: ModelLike", "model", "A model, a dictionary with the keys of a model file, or a path."),
    "name": ("name: str | None = None", "name", "The built-in model to give. Without it, they are listed."),
    "valuation": (
        "valuation: Mapping[str, Any] | PathLike",
        "valuation",
        "A path, or a dictionary with the keys of a valuation file. There each section takes its function's arguments, "
        "data frames among them, and paths start from the working folder.",
    ),
}

# Where each name that the code may use comes from, in the order of the imports.
MODULES = {
    "._call": "refusing_others",
    "._commands": "Model ModelLike ModelResult run_command",
    "._kinds": "ByLine Cells Claims Curve Integer Many Number Pairs PathLike Period Prices Priors Reserves Table Text",
    "._results": "Development Report Result Valuation",
}


def python_files(commands: list[Command], sections: Options, example: str) -> dict[str, str]:
    options = f'{table(commands, sections)}\nEXAMPLE_VALUATION = r"""{example}"""\n'
    files = {"_functions": functions(commands), "_methods": methods(commands), "_options": options}
    head = f"# {NOTICE}\n# ruff: noqa: E501, I001\n# fmt: off\n"
    return {f"src/Python/autobalance/{name}.py": head + text for name, text in files.items()}


def functions(commands: list[Command]) -> str:
    code = "\n\n".join(map(function, commands))
    return f'''"""The program's commands as functions."""

from collections.abc import Mapping
from typing import Any, Literal, cast, overload

import pandas as pd

{imports(code, *MODULES)}


{code}'''


def methods(commands: list[Command]) -> str:
    own = [command for command in commands if command.takes == "model" and not command.positional]
    code = textwrap.indent("\n".join(map(method, own)), "    ")
    return f'''"""The commands that take a model, as its methods."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, cast

{imports(code, "._call", "._kinds", "._results")}

if TYPE_CHECKING:
    from ._commands import ModelResult


class ModelMethods:
    def _run(self, command: str, arguments: Mapping[str, Any]) -> Any:
        raise NotImplementedError

{code}'''


def table(commands: list[Command], sections: Options) -> str:
    lines = ['"""What each command takes, and the kinds of its options."""', "", "from ._kinds import Option", ""]
    lines += ["TAKES = {", *(f'    "{command.name}": "{command.takes}",' for command in commands), "}", ""]
    for variable, owners in {"OPTIONS": {own.name: own.options for own in commands}, "SECTIONS": sections}.items():
        lines.append(f"{variable} = {{")
        for owner, options in owners.items():
            lines.append(f'    "{owner}": {{')
            for option in options:
                traits = ", repeats=True" * option.repeats + ", by_line=True" * option.by_line
                lines.append(f'        "{option.name}": Option("{option.kind}"{traits}),')
            lines.append("    },")
        lines += ["}", ""]
    return "\n".join(lines)


def function(command: Command) -> str:
    parameter, subject, about = SUBJECTS[command.takes]
    first, named, call = [parameter], parameters(command), f'run_command("{command.name}", {subject}, locals())'
    body = call if command.result == "None" else f'return cast("{command.result}", {call})'
    head = "@refusing_others\n"
    if command.name == "convert":
        head = ""
        first.append("out: PathLike")
        del named["out"]
    if command.name == "run":
        first.append(named.pop("out"))
    if command.name == "example":
        head = example_overloads(named)
    signature = define(command.name, first, list(named.values()), command.result)
    return f"{head}{signature}\n{docstring(command, {subject: about}, WIDTH)}    {body}\n"


def example_overloads(named: dict[str, str]) -> str:
    with_triangles = named | {"triangles": "triangles: Literal[True]"}
    del with_triangles["valuation"]
    signatures = [
        "def example() -> Result:",
        "def example(name: str) -> Model:",
        "def example(*, valuation: Literal[True]) -> dict[str, Any]:",
        define("example", [], list(with_triangles.values()), "pd.DataFrame"),
    ]
    return "".join(f"@overload\n{signature} ...\n" for signature in signatures)


def method(command: Command) -> str:
    signature = define(command.name, ["self"], list(parameters(command).values()), f'"{command.result}"')
    body = f'return cast("{command.result}", self._run("{command.name}", locals()))'
    return f"@refusing_others\n{signature}\n{docstring(command, {}, WIDTH - 4)}    {body}\n"


def define(name: str, first: list[str], named: list[str], result: str) -> str:
    star = ["*"] if named and not any(parameter.startswith("*") for parameter in first) else []
    return f"def {name}(\n" + "".join(f"    {parameter},\n" for parameter in first + star + named) + f") -> {result}:"


def parameters(command: Command) -> dict[str, str]:
    named = {option.name: f"{option.name}: {annotation(command, option)} | None = None" for option in command.options}
    return named | ({"draws": "draws: bool = False"} if command.draws else {})


def annotation(command: Command, option: Option) -> str:
    own, _ = KINDS[option.kind]
    if option.kind == "output" and command.name == "moments":
        return f"bool | {own}"
    if option.kind in ("list", "pair", "cell", "claims", "curve"):
        # These types already allow for words, for several values and for lines.
        return str(own)
    words = f"Literal[{', '.join(map(json.dumps, option.choices))}]" if option.choices else None
    one = " | ".join(filter(None, [own, words]))
    return f"ByLine[{one}]" if option.by_line else f"Many[{one}]" if option.repeats else one


def docstring(command: Command, subject: dict[str, str], width: int) -> str:
    def fill(text: str, first: int, rest: int) -> str:
        text = text.replace("\\", "\\\\").replace("`", "``")
        return textwrap.fill(
            text, width, initial_indent=" " * first, subsequent_indent=" " * rest, break_on_hyphens=False
        )

    options = {option.name: option.describe(KINDS[option.kind][1], SEVERAL, BY_LINE) for option in command.options}
    arguments = subject | options | ({"draws": DRAWS} if command.draws else {})
    paragraphs = [fill(text, 4, 4) for text in [f'"""{command.help}', command.gives] if text]
    paragraphs.append("\n".join(["    Args:", *(fill(f"{name}: {text}", 8, 12) for name, text in arguments.items())]))
    return "\n\n".join(paragraphs) + '\n    """\n'


def imports(code: str, *modules: str) -> str:
    used = set(re.findall(r"\w+", re.sub(r'""".*?"""', "", code, flags=re.DOTALL)))
    names = {module: [name for name in MODULES[module].split() if name in used] for module in modules}
    return "\n".join(f"from {module} import {', '.join(own)}" for module, own in names.items() if own)
