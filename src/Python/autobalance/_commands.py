"""Models, and what each command does with the arguments of its generated function or method."""

import io
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

import pandas as pd

from ._call import Call, calling
from ._kinds import PathLike
from ._messages import without_folder
from ._methods import ModelMethods
from ._options import EXAMPLE_VALUATION, TAKES
from ._reading import estimate_tables, read_matrix
from ._results import Development, Report, Result, Valuation
from ._valuations import add_valuation
from ._writing import is_path, to_json

Arguments: TypeAlias = Mapping[str, Any]
ModelLike: TypeAlias = "Model | Mapping[str, Any] | PathLike"


class Model(ModelMethods):
    """A checked model, which holds all that it needs in memory. Its methods are the functions of the same names."""

    _json: str

    def __init__(self, specification: ModelLike) -> None:
        """Builds a model from a dictionary with the keys of a model file, or reads one from a path."""
        with _calling_on("convert", specification, {}) as call:
            path = call.output("converted.json")
            call.run()
            self._json = path.read_bytes().decode("utf-8")

    def to_dict(self) -> dict[str, Any]:
        """A copy to edit, from which ``Model`` builds another."""
        return dict(json.loads(self._json))

    def save(self, path: PathLike) -> None:
        """Writes a model file: JSON if the name ends in ``.json``, else YAML."""
        run_command("convert", self, {"out": path})

    def _run(self, command: str, arguments: Arguments) -> Any:
        return run_command(command, self, arguments)

    def __repr__(self) -> str:
        model = self.to_dict()
        arrays, shocks = ([part["name"] for part in model.get(key, [])] for key in ("arrays", "shocks"))
        return f"<autobalance.Model: power {model['power']}, arrays {arrays}, shocks {shocks}>"


class ModelResult(Result, Model):
    """The results of ``fit`` or ``balance``, and also the model that it made."""


def load(path: PathLike) -> Model:
    """Reads a model file, with any tables that it names."""
    return Model(path)


def run_command(command: str, subject: Any, arguments: Arguments) -> Any:
    """Runs a command on its subject: a model, triangles, a valuation or a name."""
    with _calling_on(command, subject, arguments) as call:
        if command in FINISHES:
            return FINISHES[command](call)
        return call.result(Result, draws=bool(arguments.get("draws")))


@contextmanager
def _calling_on(command: str, subject: Any, arguments: Arguments) -> Iterator[Call]:
    with calling(command, arguments) as call:
        if TAKES[command] == "claims":
            call.add_triangles(subject)
        elif TAKES[command] == "valuation":
            add_valuation(call, subject)
        elif TAKES[command] == "name":
            call.arguments += [subject] if subject else []
        elif isinstance(subject, Model):
            call.add_json("model", subject._json)
        elif isinstance(subject, Mapping):
            call.add_json("model", to_json(subject))
        elif is_path(subject):
            call.add_path(subject)
        else:
            raise TypeError(f"Give a model, a dictionary or a path, not {type(subject).__name__}. Triangles go to fit.")
        yield call


def _develop(call: Call) -> Development:
    result = call.result(Development)
    result.tables |= estimate_tables(result.data)
    is_whole = str(call.flags.get("by")).lower() == "array"
    rows = result.tables["lines"][["array", "reserve"]] if is_whole else result.tables["origins"]
    result.booked = rows.filter(["array", "origin", "reserve"]).dropna().rename(columns={"array": "line"})
    return result


def _moments(call: Call) -> Result:
    asked = [name for name, value in call.flags.items() if value is True and call.options[name].kind == "output"]
    matrices = {name: call.folder / f"{name}.csv" for name in asked}
    call.flags |= matrices
    result = call.result(Result)
    result.data |= {name: read_matrix(path) for name, path in matrices.items()}
    return result


def _report(call: Call) -> Report:
    path = call.output("report.html")
    result = call.result(Report)
    if path.suffix.lower() != ".xlsx":
        result.html = path.read_bytes().decode("utf-8")
    if path.parent == call.folder:
        result.data["file"] = result.table["file"] = None
        result.text = "A report. A notebook shows it, and save(path) writes it."
    return result


def _run(call: Call) -> Valuation:
    folder = call.output("results")
    result = call.result(Valuation)
    result._files = {name: (folder / name).read_bytes() for name in Valuation._FILES}
    result.html = result._files["report.html"].decode("utf-8")
    return result


def _convert(call: Call) -> None:
    if "out" not in call.flags:
        raise TypeError("Give the path of the file to write.")
    call.run()


def _example(call: Call) -> Result | Model | pd.DataFrame | dict[str, Any]:
    if call.flags.get("valuation"):
        # The program refuses other arguments beside it.
        call.run()
        valuation: dict[str, Any] = json.loads(EXAMPLE_VALUATION)
        valuation["claims"]["files"] = run_command("example", None, {"triangles": True, "incurred": True})
        return valuation
    if call.flags.get("triangles"):
        return pd.read_csv(io.StringIO(call.run().text))
    if not call.arguments:
        return call.result(Result)

    call.arguments += ["--format", "json"]
    model = object.__new__(Model)
    model._json = call.run().text
    return model


def _model_result(call: Call) -> ModelResult:
    path = call.output("made.json")
    result = call.result(ModelResult)
    # A fit records where its triangles came from, and the temporary folder would differ from run to run.
    text = without_folder(path.read_bytes().decode("utf-8"), call.folder)
    path.write_bytes(text.encode("utf-8"))
    result._json = text if path.suffix == ".json" else Model(path)._json
    return result


# The commands that give more than the program's results, or something else.
FINISHES: dict[str, Callable[[Call], Any]] = {
    "balance": _model_result,
    "convert": _convert,
    "develop": _develop,
    "example": _example,
    "fit": _model_result,
    "moments": _moments,
    "report": _report,
    "run": _run,
}
