"""The program's commands as functions, and as a model's methods."""

import io
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, TypeAlias, overload

import pandas as pd

from ._call import Call, calling
from ._program import without_folder
from ._reading import read_matrix
from ._results import Development, Report, Result
from ._writing import is_path, to_json

PathLike: TypeAlias = str | os.PathLike[str]
ModelLike: TypeAlias = "Model | Mapping[str, Any] | PathLike"


class Model:
    """A checked model, which holds all that it needs in memory. Its methods are the functions of the same names."""

    _json: str

    def __init__(self, specification: ModelLike) -> None:
        """Builds a model from a dictionary with the keys of a model file, or reads one from a path."""
        with _asking("convert", specification, {}) as call:
            path = call.output("converted.json")
            call.run()
            self._json = path.read_bytes().decode("utf-8")

    def to_dict(self) -> dict[str, Any]:
        """A copy to edit, from which ``Model`` builds another."""
        return dict(json.loads(self._json))

    def save(self, path: PathLike) -> None:
        """Writes a model file: JSON if the name ends in ``.json``, else YAML."""
        convert(self, out=path)

    def check(self, **flags: Any) -> Result:
        return check(self, **flags)

    def moments(self, **flags: Any) -> Result:
        return moments(self, **flags)

    def balance(self, **flags: Any) -> "ModelResult":
        return balance(self, **flags)

    def simulate(self, *, draws: bool = False, **flags: Any) -> Result:
        return simulate(self, draws=draws, **flags)

    def reserve(self, *, draws: bool = False, **flags: Any) -> Result:
        return reserve(self, draws=draws, **flags)

    def report(self, **flags: Any) -> Report:
        return report(self, **flags)

    def __repr__(self) -> str:
        model = self.to_dict()
        arrays, shocks = ([part["name"] for part in model.get(key, [])] for key in ("arrays", "shocks"))
        return f"<autobalance.Model: power {model['power']}, arrays {arrays}, shocks {shocks}>"


class ModelResult(Result, Model):
    """The results of ``fit`` or ``balance``, and also the model that it made."""


def fit(*triangles: Any, **flags: Any) -> ModelResult:
    """Fits a model to claim triangles, and gives its reserves and prediction errors.

    Args:
        triangles: Data frames, wide or long; matrices of origins by developments; paths; or a list of these. A
            dictionary of frames or matrices gives each one's line a name.
        flags: ``cumulative=True`` or ``incremental=True`` is required. ``incurred`` or ``outstanding`` is a column's
            name, or a second set of triangles. ``tail`` and ``exclude`` may be dictionaries by line. Others include
            ``means``, ``earned``, ``origin``, ``development``, ``value``, ``array``, ``where`` and ``as_of``.
    """
    with calling("fit", flags) as call:
        call.add_triangles(triangles)
        return _model_result(call)


def develop(*triangles: Any, **flags: Any) -> Development:
    """Gives link ratios, factors and the textbook reserves, with Mack's errors. It reads triangles as ``fit`` does.

    Flags include ``method``, ``average``, ``last``, ``drop=[(2020, 1)]``, ``factor={1: 1.85}``, ``tail``,
    ``tail_factor`` and ``loss_ratio``. Each may be a dictionary by line, in which the key None is for the other lines.
    """
    with calling("develop", flags) as call:
        call.add_triangles(triangles)
        result = call.result(Development)

    is_whole = str(flags.get("by")).lower() == "array"
    rows = result.tables["lines"][["array", "reserve"]] if is_whole else result.tables["origins"]
    result.booked = rows.filter(["array", "origin", "reserve"]).dropna().rename(columns={"array": "line"})
    return result


def backtest(*triangles: Any, **flags: Any) -> Result:
    """Fits what was known ``as_of`` a period, and scores its forecast of the rest. It takes ``fit``'s arguments."""
    with calling("backtest", flags) as call:
        call.add_triangles(triangles)
        return call.result(Result)


def check(model: ModelLike, **flags: Any) -> Result:
    """Says whether a model is balanced, and if not, why. The verdict is the result's ``balanced``."""
    with _asking("check", model, flags) as call:
        return call.result(Result)


def moments(model: ModelLike, **flags: Any) -> Result:
    """Gives each cell's exact moments.

    With ``covariance=True`` or ``correlation=True`` the result holds that matrix as a data frame. A path saves it.
    """
    with _asking("moments", model, flags) as call:
        matrices = {
            name: call.folder / f"{name}.csv" for name in ("covariance", "correlation") if flags.get(name) is True
        }
        call.flags |= matrices
        result = call.result(Result)
        result.data |= {name: read_matrix(path) for name, path in matrices.items()}
        return result


def balance(model: ModelLike, **flags: Any) -> ModelResult:
    """Finds the nearest balanced model with the same means, and says what moved."""
    with _asking("balance", model, flags) as call:
        return _model_result(call)


def simulate(model: ModelLike, *, draws: bool = False, **flags: Any) -> Result:
    """Draws ``n`` replicates of the triangles from a ``seed``, and compares their moments with the exact ones.

    With ``draws=True`` the result's ``draws`` holds the replicates instead, and ``out`` saves them as CSV or Parquet.
    """
    with _asking("simulate", model, flags) as call:
        return call.result(Result, draws)


def reserve(model: ModelLike, *, draws: bool = False, **flags: Any) -> Result:
    """Gives the reserve's distribution: its mean, SD, VaR, TVaR and allocation.

    Flags include ``levels``, ``by``, ``method``, ``n``, ``seed`` and ``horizon``. ``discount`` is a rate, or a frame
    of ``years`` and ``rate``, or a dictionary of these by line. ``booked`` is the result of ``develop``, or a frame of
    ``line``, ``reserve`` and perhaps ``origin``. A dictionary or a series may stand for either frame. ``given`` takes
    triangles as ``fit`` does.

    With ``draws=True`` the result's ``draws`` holds the replicates, and ``out`` saves them as CSV or Parquet.
    """
    with _asking("reserve", model, flags) as call:
        return call.result(Result, draws)


def report(model: ModelLike, **flags: Any) -> Report:
    """Makes a report, with ``reserve``'s flags and a ``title``. ``out`` saves it as ``.html`` or ``.xlsx``."""
    with _asking("report", model, flags) as call:
        path = call.output("report.html")
        result = call.result(Report)
        if path.suffix.lower() != ".xlsx":
            result.html = path.read_bytes().decode("utf-8")
        if not flags.get("out"):
            result.data["file"] = result.table["file"] = None
            result.text = "A report. A notebook shows it, and save(path) writes it."
        return result


def load(path: PathLike) -> Model:
    """Reads a model file, with any tables that it names."""
    return Model(path)


def convert(model: ModelLike, out: PathLike) -> None:
    """Writes a model as one file: JSON if the name ends in ``.json``, else YAML."""
    with _asking("convert", model, {"out": Path(out)}) as call:
        call.run()


@overload
def example() -> Result: ...
@overload
def example(name: str) -> Model: ...
@overload
def example(*, triangles: Literal[True], incurred: bool = False) -> pd.DataFrame: ...
def example(
    name: str | None = None, *, triangles: bool = False, incurred: bool = False
) -> Result | Model | pd.DataFrame:
    """Lists the built-in models, or gives one by name, or gives cumulative triangles on which to try ``fit``.

    The triangles have the column ``paid``, and with ``incurred=True`` the column ``incurred`` too.
    """
    with calling("example", {"triangles": triangles, "incurred": incurred}) as call:
        call.arguments += [name] if name else []
        if triangles:
            return pd.read_csv(io.StringIO(call.run().text))
        if not name:
            return call.result(Result)

        call.flags["format"] = "json"
        model = object.__new__(Model)
        model._json = call.run().text
        return model


@contextmanager
def _asking(command: str, model: ModelLike, flags: Mapping[str, Any]) -> Iterator[Call]:
    with calling(command, flags) as call:
        if isinstance(model, Model):
            call.add_model(model._json)
        elif isinstance(model, Mapping):
            call.add_model(to_json(model))
        elif is_path(model):
            call.add_path(model)
        else:
            raise TypeError(f"Give a model, a dictionary or a path, not {type(model).__name__}. Triangles go to fit.")
        yield call


def _model_result(call: Call) -> ModelResult:
    path = call.output("made.json")
    result = call.result(ModelResult)
    # A fit records where its triangles came from, and the temporary folder would differ from run to run.
    text = without_folder(path.read_bytes().decode("utf-8"), call.folder)
    path.write_bytes(text.encode("utf-8"))
    result._json = text if path.suffix == ".json" else Model(path)._json
    return result
