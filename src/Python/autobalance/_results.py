"""What the commands return."""

import html
import os
import re
import tempfile
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._messages import Diagnostic, refusal
from ._plots import plot
from ._reading import to_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """A command's results. Printing it shows what the program prints.

    Attributes:
        table: The command's CSV form, as a data frame.
        data: Its JSON form, as dictionaries and lists. ``result["total"]`` and ``result.total`` look in it.
        text: Its form for reading.
        notes: The remarks beside the results, such as how the triangles were read.
        warnings: The warnings that were given.
        diagnostics: The warnings and caveats, each with its code and the arguments that mend it.
        draws: The replicates of ``simulate`` or ``reserve``, if ``draws=True`` asked for them.
    """

    table: pd.DataFrame
    data: dict[str, Any]
    text: str
    notes: list[str]
    warnings: list[str]
    diagnostics: list[Diagnostic]
    draws: pd.DataFrame

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """A tidy frame for each topic, such as ``lines``, ``origins``, ``factors``, ``residuals`` and ``trends``."""
        return to_tables(self.data)

    def plot(self, topic: str | None = None, *, lines: Any = None) -> "Figure":
        """Draws the result with matplotlib, for every line or for these ``lines``.

        Args:
            topic: ``origins`` by default. A fit also has ``fitted``, ``residuals`` and perhaps ``trends``; ``develop``
                has ``factors``; and a reserve by calendar period has ``calendars``.
        """
        return plot(self.tables, topic, lines)

    def __getitem__(self, key: str) -> Any:
        return self.data[key]

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def __getattr__(self, key: str) -> Any:
        # Unpickling asks for attributes before there are any.
        data = vars(self).get("data", {})
        if key in data:
            return data[key]
        if key == "draws":
            raise AttributeError("This result has no draws. Pass draws=True to simulate or reserve.")
        if data and not key.startswith("_") and key != "tables" and key in self.tables:
            raise AttributeError(f"This result has no '{key}'. Use its tables['{key}'].")
        raise AttributeError(f"This result has no '{key}'. It has table, tables, {', '.join(data)}.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.data]

    def __repr__(self) -> str:
        return "\n\n".join(filter(None, ["\n".join(self.notes), self.text.rstrip()])) or repr(self.table)


class Development(Result):
    """The results of ``develop``, which may be passed as ``booked``.

    Attributes:
        booked: The reserves that it books: by line and origin, or with ``by="array"`` by line.
    """

    booked: pd.DataFrame


class _Page(Result):
    html: str | None = None

    def _repr_html_(self) -> str | None:
        # A frame keeps the page's styles and the notebook's apart.
        return self.html and (
            f'<iframe sandbox title="Report" style="width: 100%; height: 800px; border: 0" '
            f'srcdoc="{html.escape(self.html)}"></iframe>'
        )


class Report(_Page):
    """A report, which a notebook shows.

    Attributes:
        html: The whole page, or None if a workbook was written.
    """

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page."""
        target = Path(path).expanduser()
        if self.html is None or target.suffix.lower() not in (".html", ".htm"):
            raise ValueError("save writes a page: name it .html. For a workbook, call report with out='FILE.xlsx'.")
        target.write_bytes(self.html.encode("utf-8"))


class Valuation(_Page):
    """The results of ``run``, which a notebook shows, and which may be a later valuation's ``previous``.

    Attributes:
        html: The report's whole page.
    """

    # The results go last, since they hold the model's hash and so show a folder whose writing was cut off.
    _FILES = ("report.html", "report.xlsx", "model.yaml", "booked.csv", "results.json")

    html: str
    _files: dict[str, bytes]

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes the files that ``out`` would have. They replace any of the same date, once all are complete."""
        target = Path(folder).expanduser()
        results = target / "results.json"
        taken = [name for name in self._files if (target / name).exists()]
        if taken and not (results.is_file() and _date(results.read_bytes()) == _date(self._files["results.json"])):
            message = f"{target} has {taken[0]}, which is not from a valuation at this date. Name another folder."
            raise refusal("folder-in-use", message)

        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".autobalance-", dir=target) as stage:
            for name, content in self._files.items():
                Path(stage, name).write_bytes(content)
            for name in self._files:
                Path(stage, name).replace(target / name)


def _date(results: bytes) -> list[bytes]:
    """A valuation's date as its results.json has it, even if that is cut short. Any other file has none."""
    return re.findall(rb'"valuation_date":[^,]*', results)[:1]
