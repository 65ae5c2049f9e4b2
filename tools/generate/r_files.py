"""R's functions, their manual pages, and the table of the options' kinds."""

import re
import textwrap
from pathlib import Path

from declarations import DRAWS, NOTICE, Command, Option, Options

WIDTH = 120

# R's check of a package wants the usage in its manual pages no wider than this.
USAGE_WIDTH = 90

# The forms that the values of a kind may take, where its help leaves some out.
FORMS = {
    "pair": "A named vector or list gives the pairs.",
    "cell": "Give a list of pairs, a data frame of `origin`, `development` and perhaps `array`, or "
    "`c(calendar = 2020)`.",
    "claims": "Triangles may be given in any form that `fit` takes.",
    "curve": "A data frame, or rates named by term or by line, may stand for the file.",
    "reserves": "A data frame, reserves named by line, or the result of `develop` may stand for the file.",
    "model": "The result of `fit` may stand for the file.",
    "prices": "A data frame may stand for the file.",
    "priors": "A named list may stand for the file.",
    "table": "A data frame may stand for the file, and for factors an earlier result.",
}
SEVERAL = "Several go in a vector."
BY_LINE = "Names give it by line, and a value without one is for the other lines."

# What a command takes: the argument's name and its help.
SUBJECTS = {
    "claims": (
        "triangles",
        "A data frame, wide or long; a matrix of origins by developments, such as a ChainLadder triangle; paths; or a "
        "list of these. A list's names name the lines.",
    ),
    "model": ("model", "The result of `fit` or `balance`, a model, a list, or a path."),
    "name": ("name", "The built-in model to give. Without it, they are listed. A function goes to `utils::example`."),
    "valuation": (
        "valuation",
        "A path, or a named list with the keys of a valuation file. There each section takes its function's arguments, "
        "data frames among them, and paths start from the working folder.",
    ),
}

# simulate keeps the first argument of the function that it masks.
SIMULATED = ("object", SUBJECTS["model"][1] + " Objects of other packages go to `stats::simulate`.")

# The commands that have a function run_NAME in commands.R. The others only give the program's results.
OWN_RUNS = {"balance", "convert", "develop", "example", "fit", "moments", "report", "run", "simulate"}

RESULT = r"A \link[=autobalance-package]{result}."
VALUES = {
    "convert": "The path, invisibly.",
    "example": "A model, a data frame of triangles, or a list of the models.",
    "run": RESULT + r" \code{\link{save_valuation}} writes its folder.",
}


def r_files(commands: list[Command], sections: Options, example: str) -> dict[str, str]:
    options = [
        table("declared", {command.name: command.options for command in commands}),
        table("sections", sections),
        f'example_valuation <- r"---({example})---"\n',
    ]
    return {
        "src/R/R/functions.R": f"# {NOTICE}\n\n" + "\n".join(map(function, commands)),
        "src/R/R/options.R": f"# {NOTICE}\n\n" + "\n".join(options),
    } | {f"src/R/man/{command.name}.Rd": f"% {NOTICE}\n{page(command)}" for command in commands}


def subject(command: Command) -> tuple[str, str]:
    return SIMULATED if command.name == "simulate" else SUBJECTS[command.takes]


def formals(command: Command, width: int) -> str:
    """Options come after the dots, where R matches only whole names."""
    first = [subject(command)[0] + "=NULL" * (command.takes == "name")]
    first += [name + {"example": "=FALSE", "run": "=NULL"}.get(command.name, "") for name in command.positional]
    named = [f"{option.name}=NULL" for option in command.options if option.name not in command.positional]
    text = ", ".join([*first, "...", *named, *["draws=FALSE"] * command.draws])
    # A line may break between arguments, and not within one.
    wrapped = textwrap.fill(text.replace("=", "~=~"), width, initial_indent="  ", subsequent_indent="  ")
    return "(\n" + wrapped.replace("~", " ") + "\n)"


def function(command: Command) -> str:
    run = f"run_{command.name}(" if command.name in OWN_RUNS else f'run_on_{command.takes}("{command.name}", '
    arguments = [subject(command)[0], f'c(list(...), supplied("{command.name}"))', *["draws"] * command.draws]
    return f"{command.name} <- function{formals(command, WIDTH)} {{\n  {run}{', '.join(arguments)})\n}}\n"


def table(variable: str, owners: Options) -> str:
    def entry(owner: str, options: list[Option]) -> str:
        rows = [
            f'    {option.name} = option("{option.kind}"'
            f"{', repeats = TRUE' * option.repeats}{', by_line = TRUE' * option.by_line})"
            for option in options
        ]
        return f"  {owner} = list(\n" + ",\n".join(rows) + "\n  )"

    return f"{variable} <- list(\n" + ",\n".join(map(entry, owners, owners.values())) + "\n)\n"


def page(command: Command) -> str:
    name, about = subject(command)
    arguments = {name: about, "...": "Only the arguments below, with dots in their names for underscores."}
    arguments |= {option.name: option.describe(FORMS.get(option.kind), SEVERAL, BY_LINE) for option in command.options}
    arguments |= {"draws": DRAWS} if command.draws else {}
    sections = {
        "description": as_rd(command.help),
        "usage": command.name + formals(command, USAGE_WIDTH),
        "arguments": "\n".join(rf"\item{{{name}}}{{{as_rd(text)}}}" for name, text in arguments.items()),
        "value": f"{VALUES.get(command.name, RESULT)} {as_rd(command.gives)}".strip(),
    }
    if (example := Path(__file__).with_name("examples") / f"{command.name}.R").exists():
        guard = r"\dontshow{if (nzchar(autobalance:::find_program())) withAutoprint(\{}"
        sections["examples"] = f"{guard}\n{example.read_text(encoding='utf-8')}\\dontshow{{\\}})}}"
    title = as_rd(command.help.split(". ")[0].removesuffix("."))
    head = f"\\name{{{command.name}}}\n\\alias{{{command.name}}}\n\\title{{{title}}}\n"
    return head + "".join(f"\\{section}{{\n{text}\n}}\n" for section, text in sections.items())


def as_rd(text: str) -> str:
    return re.sub(r"`(.*?)`", r"\\code{\1}", re.sub(r"[\\%{}]", r"\\\g<0>", text))
