"""Draws a result's tables with matplotlib: a row of panels for each line."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from ._arguments import plain
from ._writing import is_many

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, PALE, ORANGE, GREY = "#1f5fa8", "#a9c7e8", "#d9730d", "#555555"

# More lines would make a figure too tall to use, and more labels would overlap.
MAX_LINES, MAX_LABELS = 20, 10

# The first of these that a table has is the error of its amounts.
ERRORS = {"prediction_error": "prediction error", "mack_se": "Mack's error", "sd": "SD"}

Tables = Mapping[str, pd.DataFrame]


class Panel(NamedTuple):
    table: str
    x: str
    title: str
    draw: Callable[["Axes", Any, pd.DataFrame], None]


def _bars(axes: "Axes", x: Any, rows: pd.DataFrame) -> None:
    name = "reserve" if "reserve" in rows else "mean"
    axes.bar(x, rows[name], color=PALE, label=name)
    if "case_reserves" in rows:
        axes.bar(x, rows["case_reserves"], width=0.4, color=BLUE, label="case reserves")
    for error in [error for error in ERRORS if error in rows and rows[error].notna().any()][:1]:
        axes.errorbar(x, rows[name], rows[error], fmt="none", ecolor=GREY, capsize=2, label=f"± {ERRORS[error]}")
    axes.yaxis.set_major_formatter("{x:,.10g}")


def _fitted(axes: "Axes", x: Any, rows: pd.DataFrame) -> None:
    axes.plot(x, rows["actual"], "o", color=BLUE, markersize=3, label="actual")
    axes.plot(x, rows["fitted"], "_", color=ORANGE, markersize=10, label="fitted")
    axes.yaxis.set_major_formatter("{x:,.10g}")


def _residuals(axes: "Axes", x: Any, rows: pd.DataFrame) -> None:
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.plot(x, rows["residual"], "o", color=BLUE, markersize=3)


def _ratios(axes: "Axes", x: Any, rows: pd.DataFrame) -> None:
    used = rows["used"].to_numpy()
    axes.plot(x[used], rows["ratio"][used], "o", color=BLUE, markersize=3, label="ratio")
    if not used.all():
        axes.plot(x[~used], rows["ratio"][~used], "x", color=GREY, label="not used")
    axes.plot(x, rows["factor"], "_", color=ORANGE, markersize=16, label="factor")


def _band(axes: "Axes", x: Any, rows: pd.DataFrame) -> None:
    from matplotlib.ticker import PercentFormatter

    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.fill_between(x, rows["change_lower"], rows["change_upper"], color=PALE, label="90% interval")
    axes.plot(x, rows["change"], color=BLUE)
    axes.yaxis.set_major_formatter(PercentFormatter(1))


PLOTS = {
    "origins": [Panel("origins", "origin", "reserves", _bars)],
    "calendars": [Panel("calendars", "calendar", "cash flows", _bars)],
    "factors": [Panel("link_ratios", "development", "link ratios", _ratios)],
    "fitted": [Panel("fitted", "development", "increments", _fitted)],
    "residuals": [Panel("residuals", x, "residuals", _residuals) for x in ("origin", "development", "calendar")],
    "trends": [
        Panel("speed_by_origin", "origin", "speed of settlement", _band),
        Panel("level_by_calendar", "calendar", "calendar trend", _band),
        Panel("adequacy_by_calendar", "calendar", "adequacy of case reserves", _band),
    ],
}


def plot(tables: Tables, topic: str | None, lines: Any) -> "Figure":
    topics = [name for name, panels in PLOTS.items() if panels[0].table in tables]
    if not topics:
        raise ValueError("This result has no plot. Those of fit and develop do, and of reserve by origin or calendar.")
    if topic not in (None, *topics):
        raise ValueError(f"This result has no plot '{topic}'. It has {', '.join(topics)}.")
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("Plots need matplotlib. Install it, or draw the result's tables another way.") from error

    panels = [panel for panel in PLOTS[topic or topics[0]] if panel.table in tables]
    frames = [_frame(tables, panel) for panel in panels]
    names = _chosen(list(frames[0]["array"].unique()), lines)
    size = (max(7, 4 * len(panels)), 3 * len(names))
    figure, grid = pyplot.subplots(len(names), len(panels), figsize=size, squeeze=False, layout="constrained")
    for name, row in zip(names, grid, strict=True):
        for panel, frame, axes in zip(panels, frames, row, strict=True):
            _draw(axes, panel, name, frame)
    return figure


def _frame(tables: Tables, panel: Panel) -> pd.DataFrame:
    frame = tables[panel.table]
    if panel.table == "link_ratios":
        return tables["factors"][["array", "development", "factor"]].merge(frame)
    if panel.table == "level_by_calendar":
        # The future's interval is so wide that it would flatten the past.
        frame = frame[frame["calendar"] <= tables["residuals"]["calendar"].max()]
    if "label" in frame and frame["label"].notna().all():
        frame = frame.assign(calendar=frame["label"])
    return frame if "array" in frame else frame.assign(array="total")


def _chosen(names: list[str], lines: Any) -> list[str]:
    chosen = names if lines is None else plain("lines", list(lines) if is_many(lines) else lines)
    if not 0 < len(chosen) <= MAX_LINES or not set(chosen) <= set(names):
        raise ValueError(f"Give `lines` up to {MAX_LINES} of the names in the result, such as {names[:3]}.")
    return chosen


def _draw(axes: "Axes", panel: Panel, line: str, frame: pd.DataFrame) -> None:
    rows = frame[frame["array"] == line]
    if rows.empty:
        axes.set_axis_off()
        return

    x, labels = pd.factorize(rows[panel.x], sort=pd.api.types.is_integer_dtype(rows[panel.x]))
    panel.draw(axes, x, rows)
    ticks = range(0, len(labels), 1 + (len(labels) - 1) // MAX_LABELS)
    texts = [_literal(labels[tick]) for tick in ticks]
    axes.set_xticks(ticks, texts, rotation=45 if max(map(len, texts)) > 3 else 0)
    axes.set(title=f"{_literal(line)}: {panel.title}", xlabel=panel.x)
    axes.spines[["top", "right"]].set_visible(False)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)


def _literal(label: object) -> str:
    """Text between dollar signs would be set as mathematics."""
    return str(label).replace("$", r"\$")
