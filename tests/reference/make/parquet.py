"""Writes Parquet files of every type and encoding, and beside them the text that each cell should be read as.

The argument is the folder. `types-WRITER.json` and `encodings.json` hold the text, by column.
"""

import json
import random
import struct
import sys
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

FOLDER = Path(sys.argv[1])
NESTED = ["(nested values, row 2)", "(nested values, row 3)"]
DAYS = ["2023-01-01", "2023-07-01"]
MIDNIGHTS = pd.to_datetime(DAYS)
EVENINGS = pd.to_datetime(["2023-01-01 23:59:59.999", "2023-07-01 19:07:00.000"])
UUID = "00112233-4455-6677-8899-aabbccddeeff"


def periods(frequency: str) -> pa.Array:
    return pa.array(pd.Series(MIDNIGHTS.to_period(frequency)))


# Each column has two values, and their text.
ARROW: dict[str, tuple[pa.Array, Sequence[str]]] = {
    "null": (pa.nulls(2), ["", ""]),
    "bool": (pa.array([True, False]), ["True", "False"]),
    "int8": (pa.array([-128, None], pa.int8()), ["-128", ""]),
    "uint8": (pa.array([255, 0], pa.uint8()), ["255", "0"]),
    "uint32": (pa.array([2**32 - 1, 0], pa.uint32()), ["4294967295", "0"]),
    "uint64": (pa.array([2**64 - 1, 0], pa.uint64()), ["18446744073709551615", "0"]),
    "float16": (pa.array([65504.0, -0.5], pa.float16()), ["65504", "-0.5"]),
    "float32": (pa.array([1033.96, float("nan")], pa.float32()), ["1033.96", "NaN"]),
    "float64": (pa.array([0.1, float("inf")]), ["0.1", "Infinity"]),
    "decimal32": (pa.array([Decimal("2020.00"), Decimal("-0.05")], pa.decimal32(6, 2)), ["2020", "-0.05"]),
    "decimal128": (pa.array([Decimal(2020), Decimal(0)], pa.decimal128(38, 0)), ["2020", "0"]),
    "decimal256": (pa.array([Decimal("-1033.96"), Decimal(0)], pa.decimal256(76, 60)), ["-1033.96", "0"]),
    "string": (pa.array(["Haftpflicht ä", ""], pa.large_string()), ["Haftpflicht ä", ""]),
    "category": (pa.array(["b", "a"]).dictionary_encode(), ["b", "a"]),
    "binary": (pa.array(["é".encode(), "é".encode("cp1252")]), ["é", "é"]),
    "padded": (pa.array([b"home\0", b"motor"], pa.binary(5)), ["home", "motor"]),
    "uuid": (pa.array([bytes.fromhex(UUID.replace("-", "")), None], pa.uuid()), [UUID, ""]),
    "json": (pa.array(["[1]", None], pa.json_()), ["[1]", ""]),
    "date32": (pa.array([date(1969, 12, 31), date(9999, 12, 31)]), ["1969-12-31", "9999-12-31"]),
    "date64": (pa.array(MIDNIGHTS.date, pa.date64()), DAYS),
    "time32": (pa.array([time(12), time(0, 0, 1)], pa.time32("ms")), ["12:00:00", "00:00:01"]),
    "time64": (pa.array([time(12), None], pa.time64("ns")), ["12:00:00", ""]),
    "duration": (pa.array([timedelta(365), timedelta(0.5)]), ["365 days", "0.5 days"]),
    "list": (pa.array([[1, 2], []]), NESTED),
    "struct": (pa.array([{"a": 1, "b": {"c": [2]}}, None]), NESTED),
    "map": (pa.array([[("a", 1)], None], pa.map_(pa.string(), pa.int32())), NESTED),
    "before 1970": (pa.array([datetime(1969, 12, 31, 23, 59, 59, 999999), None]), ["1969-12-31", ""]),
    "no zone": (pa.array(MIDNIGHTS + pd.Timedelta(hours=23)), DAYS),
    **{unit: (pa.array(EVENINGS.floor("s"), pa.timestamp(unit)), DAYS) for unit in ("s", "ms", "us", "ns")},
    **{zone: (pa.array(EVENINGS.tz_localize(zone)), DAYS) for zone in ("America/New_York", "-03:30", "UTC")},
    **{zone: (pa.array(MIDNIGHTS.tz_localize(zone)), DAYS) for zone in ("Pacific/Kiritimati", "+05:45")},
    "noon in UTC": (pa.array(MIDNIGHTS.tz_localize("UTC") + pd.Timedelta(hours=12)), DAYS),
    "period D": (periods("D"), DAYS),
    "period M": (periods("M"), ["2023-01", "2023-07"]),
    "period Q": (periods("Q"), ["2023Q1", "2023Q3"]),
    "period Q-MAR": (periods("Q-MAR"), ["2023Q1", "2023Q3"]),
    "period Q-JAN": (periods("Q-JAN"), ["2023-01-31", "2023-07-31"]),
    "period Y": (periods("Y"), ["2023", "2023"]),
    "period Y-JUN": (periods("Y-JUN"), ["2023-06-30", "2024-06-30"]),
    "period W": (periods("W"), [f"(pandas period {week.ordinal} of W-SUN)" for week in MIDNIGHTS.to_period("W")]),
}

# DuckDB keeps no time zone, so local midnights have to be recognised.
DUCKDB: dict[str, tuple[Sequence[str], Sequence[str]]] = {
    "DECIMAL(9, 2)": (["-1033.96", "2020"], ["-1033.96", "2020"]),
    "DECIMAL(18, 3)": (["-1033.96", "2020"], ["-1033.96", "2020"]),
    "DECIMAL(38, 30)": (["-1033.96", "2020"], ["-1033.96", "2020"]),
    "HUGEINT": (["-5", "1000"], ["-5", "1000"]),
    "UINTEGER": (["4294967295", "0"], ["4294967295", "0"]),
    "ENUM('home', 'motor')": (["motor", "home"], ["motor", "home"]),
    "UUID": ([UUID, UUID], [UUID, UUID]),
    "DATE": (["infinity", "2023-01-01"], [f"(day {2**31 - 1} from 1970)", "2023-01-01"]),
    "TIMESTAMP_NS": (["2023-01-01 23:00", "2023-07-01 23:00"], DAYS),
    "TIMETZ": (["12:00:00+00", "01:00:00+00"], ["12:00:00", "01:00:00"]),
    "INTERVAL": (["2 years", "1 month 3 days"], ["24 months", "1 months 3 days"]),
    "GEOMETRY": (["POINT (1 2)"] * 2, [struct.pack("<BIdd", 1, 1, 1, 2).decode("cp1252")] * 2),
    "VARIANT": (["a", "b"], NESTED),
    "INTEGER[]": (["[1, 2]", "[]"], NESTED),
    "TIMESTAMPTZ /* London */": (["2023-01-01 00:00:00+00", "2023-07-01 00:00:00+01"], DAYS),
    "TIMESTAMPTZ /* Auckland */": (["2023-01-01 00:00:00+13", "2023-07-01 00:00:00+12"], DAYS),
    "TIMESTAMPTZ /* Honolulu */": (["2023-01-01 00:00:00-10", "2023-07-01 00:00:00-10"], DAYS),
    "TIMESTAMPTZ /* any time */": (["2023-01-01 23:00:00+00", "2023-07-01 22:13:00+00"], DAYS),
}


def save_text(name: str, columns: dict[str, Sequence[str]]) -> None:
    lines = [f"{json.dumps(column)}: {json.dumps(texts)}" for column, texts in columns.items()]
    (FOLDER / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def types() -> None:
    table = pa.table({name: values for name, (values, _) in ARROW.items()})
    pq.write_table(table, FOLDER / "types-arrow.parquet", write_statistics=False)
    times = table.select(["before 1970", "no zone", "ns", "America/New_York", "Pacific/Kiritimati"])
    pq.write_table(times, FOLDER / "types-arrow.int96.parquet", use_deprecated_int96_timestamps=True)
    save_text("types-arrow", {name: texts for name, (_, texts) in ARROW.items()})

    rows = [", ".join(f"'{values[i]}'::{kind} AS \"{kind}\"" for kind, (values, _) in DUCKDB.items()) for i in (0, 1)]
    duckdb.sql(f"COPY (SELECT {rows[0]} UNION ALL SELECT {rows[1]}) TO '{FOLDER}/types-duckdb.parquet'")
    save_text("types-duckdb", {kind: texts for kind, (_, texts) in DUCKDB.items()})


def encodings(rows: int) -> None:
    """Each physical type in each of its encodings, with nulls, over several pages and row groups."""
    draw = random.Random(1)
    split, delta = "BYTE_STREAM_SPLIT", "DELTA_BINARY_PACKED"
    kinds: dict[str, tuple[pa.DataType, list[Any], list[str]]] = {
        "bool": (pa.bool_(), [True, True, False], ["RLE"]),
        "int32": (pa.int32(), [-(2**31), 2**31 - 1, *range(40)], [delta, split]),
        "int64": (pa.int64(), [-(2**63), 2**63 - 1, *range(40)], [delta, split]),
        "float": (pa.float32(), [0.25, -1033.96], [split]),
        "double": (pa.float64(), [0.25, -1033.96], [split]),
        "bytes": (pa.string(), ["", "motor", "motorbike", "home"], ["DELTA_LENGTH_BYTE_ARRAY", "DELTA_BYTE_ARRAY"]),
        "fixed": (pa.decimal128(20, 2), [Decimal("-1033.96"), Decimal("0.25")], ["DELTA_BYTE_ARRAY", split]),
    }
    texts: dict[str, Sequence[str]] = {}
    columns: dict[str, pa.Array] = {}
    for kind, (arrow, choices, ways) in kinds.items():
        values = [None] * 20 + draw.choices([*choices, None], k=rows - 20)
        texts[kind] = ["" if value is None else str(value) for value in values]
        columns |= {f"{kind}/{way}": pa.array(values, arrow) for way in ["PLAIN", "dictionary", *ways]}
    save_text("encodings", texts)

    table = pa.table(columns)
    options = {
        "use_dictionary": [name for name in columns if name.endswith("dictionary")],
        "column_encoding": {name: name.split("/")[1] for name in columns if not name.endswith("dictionary")},
        "store_schema": False,
    }
    codecs = ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]
    options["compression"] = {name: codecs[i % len(codecs)] for i, name in enumerate(columns)}
    # A dictionary that outgrows its limit gives way to plain values.
    small = {"dictionary_pagesize_limit": 64, "write_batch_size": 20, "data_page_size": 1, "write_statistics": False}
    pq.write_table(table, FOLDER / "encodings.1.parquet", row_group_size=rows - 10, **options)
    pq.write_table(table, FOLDER / "encodings.2.parquet", data_page_version="2.0", **options, **small)
    for version in ("V1", "V2"):
        source = f"SELECT COLUMNS('PLAIN') FROM '{FOLDER}/encodings.1.parquet'"
        settings = f"PARQUET_VERSION {version}" + (", DICTIONARY_SIZE_LIMIT 1" if version == "V2" else "")
        duckdb.sql(f"COPY ({source}) TO '{FOLDER}/encodings.duckdb-{version}.parquet' ({settings})")


def midnights() -> None:
    """Payments on New Year's Day in Lagos, and a column that is not used."""
    days = {year: f"'{year}-01-01 00:00:00+01'::TIMESTAMPTZ" for year in (2023, 2024)}
    payments = [(2023, 2023, 50), (2023, 2024, 30), (2024, 2024, 60)]
    rows = ", ".join(f"({days[loss]}, {days[paid]}, {amount}, {days[2024]})" for loss, paid, amount in payments)
    table = f"(VALUES {rows}) t(accident_date, payment_date, amount, loaded)"
    duckdb.sql(f"COPY (FROM {table}) TO '{FOLDER}/midnights.parquet'")


def pandas_metadata() -> None:
    """Evenings in New York that are the next year in UTC, and an index of years. Only pandas' metadata have either."""
    years = {"accident_date": [2023, 2023, 2024], "payment_date": [2023, 2024, 2024]}
    evenings = {
        name: pd.to_datetime([f"{year}-12-31 21:07" for year in some]).tz_localize("America/New_York")
        for name, some in years.items()
    }
    pd.DataFrame({**evenings, "amount": [50, 30, 60]}).to_parquet(FOLDER / "fastparquet.parquet", engine="fastparquet")
    wide = {"12": [50, 60, 70], "24": [80, 100, None], "36": [90, None, None]}
    pd.DataFrame(wide, pd.RangeIndex(2020, 2023, name="origin")).to_parquet(FOLDER / "range-index.parquet")


def partitioned() -> None:
    """A folder for each line and lag, whose files have neither column."""
    cells = "(VALUES (2023, 1, 50), (2023, 2, 80), (2024, 1, 60)) c(origin, lag, x)"
    lines = "(VALUES ('motor fleet', 1), ('home', 2)) l(lob, scale)"
    source = f"SELECT lob, origin, lag, x * scale AS paid FROM {cells}, {lines}"
    duckdb.sql(f"COPY ({source}) TO '{FOLDER}/partitioned' (FORMAT parquet, PARTITION_BY (lob, lag), OVERWRITE)")


types()
midnights()
pandas_metadata()
partitioned()
# More rows than a block of differences holds.
encodings(int(sys.argv[2]) if sys.argv[2:] else 300)
