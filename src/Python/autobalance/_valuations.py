"""Writes a dictionary as a valuation file, with a file beside it for each frame, model or earlier result."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ._arguments import as_native, refuse
from ._call import Call, with_reading_defaults
from ._kinds import Option
from ._messages import InputError, Source, refusal, without_folder
from ._options import SECTIONS
from ._results import Valuation
from ._writing import is_path, spell, to_json

# The results name each file that was read. Those in this folder, beside the valuation file, were never the user's.
IN_MEMORY = "in-memory"

FILE_KINDS = ("claims", "curve", "model", "prices", "priors", "table")


def add_valuation(call: Call, valuation: Any) -> None:
    if is_path(valuation):
        call.add_path(valuation)
        return
    if not isinstance(valuation, Mapping):
        raise TypeError(f"Give a dictionary or a path, not {type(valuation).__name__}. Claims go in its claims.files.")

    written = {"version": 1} | _sections(call, valuation, "", call.folder / IN_MEMORY)
    if isinstance(scenarios := written.get("scenarios"), Mapping):
        written["scenarios"] = {
            name: _sections(call, own, f"scenarios.{name}.", call.folder / IN_MEMORY / f"scenario-{number}")
            for number, (name, own) in enumerate(scenarios.items(), 1)
        }
    if written.get("previous") is not None:
        written["previous"] = _previous(call, written["previous"])
    call.add_json("valuation", to_json(written))


def _sections(call: Call, sections: Any, prefix: str, folder: Path) -> Any:
    """The valuation or a scenario, with its sections spelt out. The program refuses what has another shape."""
    if not isinstance(sections, Mapping):
        return sections
    written = dict(sections)
    for name, options in SECTIONS.items():
        if not isinstance(section := sections.get(name), Mapping):
            continue
        if name == "claims":
            section = with_reading_defaults(section, [] if section.get("files") is None else [section["files"]])
        written[name] = {
            key: _value(call, f"{prefix}{name}.", key, options[key], value, folder) if key in options else None
            for key, value in section.items()
        }
    return written


def _value(call: Call, prefix: str, key: str, option: Option, value: Any, folder: Path) -> Any:
    """What a key's flag would be given. A scenario's None or False removes the base's value."""
    if value is None or (pd.api.types.is_bool(value) and not value):
        return None
    if isinstance(value, float) and not pd.isna(value) and option.kind in ("number", "curve", "text"):
        return value

    folder.mkdir(parents=True, exist_ok=True)
    own = Call("run", {}, folder)
    try:
        texts = own.texts(key, option, as_native(value))
    except InputError as refused:
        raise refusal(str(refused.code), f"valuation: {prefix}{key}: {refused}", key) from None
    except TypeError as mistake:
        raise TypeError(f"valuation: {prefix}{key}: {mistake}") from None
    call.sources += [replace(source, argument=prefix + source.argument) for source in own.sources]
    if option.kind in FILE_KINDS:
        return [without_folder(_from_working_folder(key, option, text), call.folder) for text in texts]
    return texts


def _from_working_folder(key: str, option: Option, text: str) -> str:
    """The text with any path in it made absolute. It may be a column's name or a rate, and may follow LINE:."""
    starts = [0, *(at + 1 for at, letter in enumerate(text) if letter == ":" and option.by_line)]
    for start in starts:
        path = text[start:]
        if os.path.isfile(path) or (os.path.isdir(path) and (key in ("files", "large_claims") or "/" in path)):
            return text[:start] + os.path.join(os.getcwd(), path)
    return text


def _previous(call: Call, previous: Any) -> str:
    if is_path(previous):
        return os.path.join(os.getcwd(), spell(Path(previous)))
    if not isinstance(previous, Valuation):
        refuse("previous", "a folder's path or the result of run", previous)

    # If it was saved in the folder that is to be written, the program must see that, and refuse.
    saved = call.output("results") / "results.json"
    if saved.is_file() and saved.read_bytes() == previous._files["results.json"]:
        return str(saved.parent.absolute())
    folder = call.folder / IN_MEMORY / "previous"
    previous.save(folder)
    call.sources.append(Source(folder, "previous"))
    return f"{IN_MEMORY}/previous"
