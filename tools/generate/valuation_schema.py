"""The valuation file's JSON schema, for editors. It checks keys, types and choices, but not ranges."""

import json
from typing import Any

from declarations import NOTICE, Option, Options

Schema = dict[str, Any]

SECTIONS = {
    "claims": "The files of claims, and how to read them.",
    "develop": "The selections. With this section its reserves are booked; without it, the fitted model's own are.",
    "fit": "The model: by default the trends model, with a tail where there are case reserves.",
    "reserve": "The range, discounting and the risk margin, at both horizons.",
}

# The program reads every value as text, so a quoted number will do. YAML may take a label or a name for any scalar.
NUMBER = r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*"
TEXT: Schema = {"type": ["string", "number", "boolean", "null"]}
SWITCH = ["true", "false", "yes", "no"]


def schema_file(sections: Options) -> dict[str, str]:
    own = {name: reference(name) for name in sections}
    notes = {"anyOf": [TEXT, {"type": "array", "items": TEXT}]}
    keys = {
        "$schema": {"description": "Where an editor finds this schema.", "type": "string"},
        "version": {"description": "The format's version.", "enum": [1, "1"]},
        "title": {"description": "The report's title."} | TEXT,
        "unit": {"description": "The unit of the amounts, such as EUR thousands."} | TEXT,
        **own,
        "claims": {"allOf": [own["claims"], {"type": "object", "required": ["files"]}]},
        "scenarios": {
            "description": "Each scenario by name. Its keys replace the valuation's, and null removes one.",
            "type": ["object", "null"],
            "additionalProperties": closed(own, "object"),
        },
        "notes": {
            "description": "Notes for the report: on the whole, or by line or 'total'.",
            "anyOf": [*notes["anyOf"], {"type": "object", "additionalProperties": notes}],
        },
        "previous": {
            "description": "The last valuation's folder, for the movement since.",
            "type": ["string", "number", "null"],
        },
    }
    definitions: Schema = {}
    for name, options in sections.items():
        described = {option.name: describe(option) | reference(f"{name}.{option.name}", True) for option in options}
        definitions[name] = {"description": SECTIONS[name]} | closed(described, ["object", "null"])
    for name, options in sections.items():
        definitions |= {f"{name}.{option.name}": values(f"{name}.{option.name}", option) for option in options}

    schema = {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "$comment": NOTICE,
        "title": "AutoBalance valuation, format 1",
        "required": ["version", "claims"],
        **closed(keys, "object"),
        "definitions": definitions,
    }
    return {"schema/valuation.schema.json": laid_out(schema, "") + "\n"}


def reference(name: str, has_siblings: bool = False) -> Schema:
    """This draft ignores what stands beside a reference."""
    alone = {"$ref": f"#/definitions/{name}"}
    return {"allOf": [alone]} if has_siblings else alone


def closed(keys: Schema, kind: str | list[str]) -> Schema:
    return {"type": kind, "additionalProperties": False, "properties": keys}


def describe(option: Option) -> Schema:
    return {"description": option.describe(None, "Several go in a list.", "A map gives it by line.")}


def values(name: str, option: Option) -> Schema:
    """One value, a list of values, or for some a map of them by line or by the first halves of pairs."""
    several: Schema = {"type": "array", "items": reference(name)}
    if not (option.repeats or option.kind == "list"):
        several["maxItems"] = 1
    keyed = {"type": "object", "additionalProperties": reference(name)}
    return {"anyOf": [*scalars(option), several, *[keyed] * (option.by_line or option.kind == "pair")]}


def scalars(option: Option) -> list[Schema]:
    """An editor offers the words of the enumeration. The pattern allows any case, and LINE: before a value."""
    if option.kind == "switch" and option.by_line:
        return [TEXT]
    if option.kind == "switch":
        return [{"type": ["boolean", "null"]}, text_like(option, list(map(in_any_case, SWITCH)))]
    words = [{"enum": option.choices}] if option.choices else []
    patterns = list(map(in_any_case, option.choices))
    if option.kind == "choice":
        return [*words, {"type": "null"}, text_like(option, patterns)]
    if option.kind in ("number", "integer"):
        return [*words, {"type": [option.kind, "null"]}, text_like(option, [*patterns, NUMBER])]
    return [TEXT if option.kind in ("text", "claims", "pair") else {"type": ["string", "number", "null"]}]


def text_like(option: Option, patterns: list[str]) -> Schema:
    one = f"({'|'.join(patterns)})"
    return {"type": "string", "pattern": rf"^(.*:)?\s*{one}\s*$" if option.by_line else f"^{one}$"}


def in_any_case(word: str) -> str:
    return "".join(f"[{letter.upper()}{letter}]" if letter.isalpha() else letter for letter in word)


def laid_out(value: Any, indent: str) -> str:
    """JSON in which whatever is short has one line."""
    text, inner = json.dumps(value), indent + "  "
    if len(indent + text) <= 100 or not isinstance(value, dict | list):
        return text
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + laid_out(item, inner) for item in value) + f"\n{indent}]"
    items = (f"{inner}{json.dumps(key)}: {laid_out(item, inner)}" for key, item in value.items())
    return "{\n" + ",\n".join(items) + f"\n{indent}}}"
