"""Mutation fuzzing of the table reader: `python -m benchmarks.fuzzers.fuzz_tables --seconds 60`.

Whatever the bytes, reading, planning and encoding must end in a finite design or an InputError.
Each case follows from its number alone, so `--first N --cases 1` repeats a failure.
"""

import argparse
import gzip
import io
import json
import random
import sys
import time
import traceback
import warnings
import zipfile
from collections import Counter
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from sdlab.errors import InputError
from sdlab.tables import Encoder, ReadOptions, list_parts, plan_columns, read_table, safe_csv

TOKENS = [
    *',;\t|" \n\r\0#?-+().%$€−\ufeff\xa0é居²',
    *['""', "\r\n", "\n\n", "NA", "inf", "1e308", "1e-320", "9e99", "-200", "1,234", "1.234"],
    *["1.234,5", "01/02/2024", "31/12/99", "18.00.00", "25:61", "Total", "5 kg", "sep=;\n", "=1"],
    *["9" * 400, "x" * 3000, "column_1", "```", "# ", "\x1b[0m", "99999999", "XFD1048576"],
    *["{", "}", "'", ":", "0:1", "@data", "Feb-30", "2020W54", "00/00/00", "20200101T24", "¹"],
    *[
        "[",
        "]",
        "null",
        "true",
        '{"a":',
        "\\ud800",
        "[" * 50,
        "202400000000000001",
        "AA",
        "aa",
        "yy",
    ],
]
OPTIONS: dict[str, list[Any]] = {
    "encoding": ["utf-8", "utf-16", "cp1252", "cp932", "utf-7", "idna", "unicode_escape"],
    "separator": [",", ";", "tab", "space", "|", ".", "-", "\\"],
    "decimal": [".", ","],
    "header": ["none", 1, 2, 5, 1000],
    "sheet": ["1", "2", "Sheet1"],
    "member": ["data.csv", "other"],
    "missing": [("-200",), ("red", "1,234"), ("0", "1", "5%"), ("-99.9", "y=9e99", "1" * 18)],
}


def zipped(members: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unzipped(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def as_xls(frame: pd.DataFrame) -> bytes:
    import xlwt  # type: ignore[import-untyped]

    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for row, cells in enumerate([list(frame.columns), *frame.to_numpy().tolist()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(buffer)
    return buffer.getvalue()


def as_stata(frame: pd.DataFrame, version: int) -> bytes:
    buffer, noon = io.BytesIO(), pd.Timestamp("2024-01-31 12:00")
    frame = frame.assign(colour=pd.Categorical(frame["colour"]), day=noon)
    frame.to_stata(buffer, version=version, time_stamp=noon, write_index=False)
    return buffer.getvalue()


def as_arrow(frame: pd.DataFrame) -> list[bytes]:
    """Arrow files and streams, and Parquet in delta encodings, with columns of many types."""
    table = pa.Table.from_pandas(
        frame.assign(
            id=frame["id"] + 2024 * 10**14,
            day=pd.to_datetime(frame["day"], dayfirst=True, utc=True),
            kind=pd.Categorical(frame["colour"]),
            price=frame["price"].astype("float32"),
            sold=frame["y"] > 0,
        )
    ).replace_schema_metadata()
    files = [io.BytesIO() for _ in range(4)]
    encodings = {"colour": "DELTA_BYTE_ARRAY", "id": "DELTA_BINARY_PACKED"}
    pyarrow.parquet.write_table(
        table, files[0], compression=None, use_dictionary=False, column_encoding=encodings
    )
    table = table.append_column("view", table["colour"].cast(pa.string_view()))
    writers = (pa.ipc.new_file, None), (pa.ipc.new_file, "lz4"), (pa.ipc.new_stream, "zstd")
    for file, (new, compression) in zip(files[1:], writers, strict=True):
        with new(
            file, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)
        ) as out:
            out.write_table(table, 8)
    return [file.getvalue() for file in files]


def declared_texts(frame: pd.DataFrame) -> list[str]:
    """JSON, ARFF with declared dates and labels, and names that take two rows."""
    frame = frame.assign(id=frame["id"] // 3 + 2024 * 10**14, colour=["AA", "Aa", "aa", "NA"] * 3)
    rows = frame.to_csv(index=False, header=False)
    arff = '@attribute id integer\n@attribute day date "dd/MM/yyyy"\n'
    arff += "@attribute gene {AA,Aa,aa,NA}\n@attribute p real\n@attribute y real\n@data\n"
    return [
        frame.to_json(orient="records", indent=1),
        frame.assign(tags=[[{"a": 1}]] * 12).to_json(orient="records", lines=True),
        arff + rows,
        "Who?,When?,Gene?,How much?,\nResponse,Response,Response,Before,After\n" + rows,
    ]


def other_texts(frame: pd.DataFrame) -> list[str]:
    """ARFF, libsvm, and a table with flags, remarks, short dates and several header rows."""
    rows = list(frame[["id", "colour", "price", "y"]].itertuples(index=False))
    arff = "% data\n@relation r\n@attribute k {red,'dark blue',Grün}\n@attribute p real\n"
    arff += "@attribute y numeric\n@data\n"
    flagged = "m,d,t,town,p,y\nMonth?,Day?,Time?,Town?,Price?,Y?\n"
    for n, _, p, y in rows:
        flagged += (
            f"Jan-{n + 10},{n + 12}/03/{7 * n:02},202003{n:02}T1200,{('Łódź', 'Kraków')[n % 2]},"
        )
        flagged += (
            f"{p}{('', ' b', '*')[n % 3]},{y if n % 4 else -7999}{',late' if n > 10 else ''}\n"
        )
    return [
        arff
        + "".join(f"'{k}',{p},{y}\n" if n % 3 else f"{{1 {p}, 2 {y}}}\n" for n, k, p, y in rows),
        "".join(f"{y} qid:{n // 4} {n % 2 + 1}:{p} 4:{n} # row\n" for n, _, p, y in rows),
        flagged,
    ]


@cache
def seed_files() -> tuple[list[bytes], list[bytes]]:
    """Sound text files, and sound binary ones."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "id": range(1, 13),
            "day": [f"{day + 10}/01/2024" for day in range(12)],
            "colour": rng.choice(["red", "dark blue", "Grün"], 12),
            "price": rng.normal(2000, 900, 12).round(2),
            "y": rng.normal(size=12).round(3),
        }
    )
    numbers = frame[["price", "y"]]
    money = frame.assign(price=frame["price"].map("${:,.2f}".format))
    texts = [
        frame.to_csv(index=False).encode(),
        frame.to_csv(sep=";", decimal=",").encode("cp1252"),
        frame.to_csv(sep="\t", index=False).encode("utf-16"),
        f"Sales\n\n{money.to_csv(index=False)}\nSource: us\n".encode(),
        numbers.to_string(header=False, index=False).encode(),
        numbers.head(3).to_csv(index=False).encode(),
        *(text.encode("cp1250") for text in other_texts(frame)),
        *(text.encode() for text in declared_texts(frame)),
    ]
    workbook, arrays = io.BytesIO(), io.BytesIO()
    frame.to_excel(workbook, index=False)
    parts = unzipped(workbook.getvalue())
    del parts["docProps/core.xml"]  # holds the time, and cases must repeat
    np.savez(arrays, X=numbers.to_numpy(), y=frame["colour"].to_numpy(str))
    binaries = [zipped(parts), zipped(unzipped(arrays.getvalue())), as_xls(frame)]
    binaries += [frame.to_parquet(compression=None), gzip.compress(texts[0], mtime=0)]
    X, y = numbers.to_numpy(), np.eye(3)[np.arange(12) % 3]
    split, matrix, records = io.BytesIO(), io.BytesIO(), io.BytesIO()
    np.savez(split, X_train=X, y_train=y, X_test=X[:4, None], y_test=y[:4])
    np.save(matrix, X)
    np.save(records, numbers.assign(when=np.arange(12).astype("M8[ns]")).to_records(index=False))
    binaries += [zipped(unzipped(split.getvalue())), matrix.getvalue(), records.getvalue()]
    binaries += [as_stata(frame, 114), as_stata(frame, 118), *as_arrow(frame)]
    return texts, [*binaries, zipped({"data.csv": texts[0], "readme.txt": b"Read me"})]


def mutate(data: bytes, rng: random.Random, keep_length: bool = False) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        at, token = rng.randint(0, len(data)), rng.choice(TOKENS).encode()
        lines = data.split(b"\n")
        match 0 if keep_length else rng.randrange(9):
            case 0:
                data = data[:at] + rng.randbytes(1) + data[at + 1 :]
            case 1 | 2:
                data = data[:at] + token + data[at:]
            case 3:
                data = data[:at] + token + data[at + rng.randint(1, 12) :]
            case 4:
                data = data[:at] if rng.random() < 0.5 else data[at:]
            case 5:
                data = data.replace(data[at : at + rng.randint(1, 2)] or b",", token[:12])
            case 6:
                lines.insert(rng.randint(0, len(lines)), rng.choice([*lines, token]))
                data = b"\n".join(lines)
            case 7:
                data = b"\n".join(line for line in lines if rng.random() < 0.7)
            case 8:
                data = b"\n".join(line + token for line in lines)
    return data


def make_file(rng: random.Random) -> bytes:
    texts, binaries = seed_files()
    if rng.random() < 0.7:
        return mutate(rng.choice(texts), rng)
    data = rng.choice(binaries)
    if data.startswith(b"PK") and rng.random() < 0.7:  # get past the checksums
        members = unzipped(data)
        name = rng.choice([name for name in members if "theme" not in name])
        return zipped(members | {name: mutate(members[name], rng, rng.random() < 0.5)})
    return mutate(data, rng, keep_length=rng.random() < 0.8)


def use_file(data: bytes, rng: random.Random) -> None:
    """All that the product does with a file."""
    chosen = {name: rng.choice(values) for name, values in OPTIONS.items() if rng.random() < 0.06}
    list_parts(data, "fuzz")
    table = read_table(data, "fuzz", ReadOptions(**chosen))
    safe_csv(table.preview(5)).encode()
    table.ranks(rng.choice(table.names))
    plan = plan_columns(
        table,
        rng.choice([None, None, rng.choice(table.names)]),
        overrides={
            column.name: rng.choice(["number", "category"])
            for column in table.columns
            if rng.random() < (0.6 if column.kind == "date" else 0.1)
        },
        incomplete=rng.choice(["fill", "fill", "drop"]),
        task=rng.choice(["auto"] * 6 + ["regression", "classification"]),
    )
    fitted = Encoder.fit(table, plan, np.flatnonzero(plan.rows)[rng.randrange(3) :])
    try:
        encoder = Encoder.from_dict(json.loads(json.dumps(fitted.to_dict(), allow_nan=False)))
    except InputError as error:
        raise AssertionError("a fitted encoder does not reload") from error
    design = encoder.matrix(table, plan.rows)
    assert design.shape == (plan.n_rows, len(encoder.names))
    assert np.isfinite(design).all() and np.isfinite(encoder.target(table, plan.rows)).all()
    try:
        other = read_table(mutate(data, rng), "other", like=encoder.hints)
        encoder.notes(other)
        design = encoder.matrix(other)
    except InputError:
        return
    assert len(design) == other.n_rows and np.isfinite(design).all()


def run_case(number: int) -> str:
    """Returns "result" or "refusal". Any exception is a fault in the reader."""
    rng = random.Random(number)
    data = make_file(rng)
    with warnings.catch_warnings(action="error"):
        try:
            use_file(data, rng)
        except InputError:
            return "refusal"
    return "result"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30, help="stop after this long")
    parser.add_argument("--first", type=int, default=0, help="number of the first case")
    parser.add_argument("--cases", type=int, default=sys.maxsize // 2, help="stop after this many")
    arguments = parser.parse_args()
    deadline = time.monotonic() + arguments.seconds
    outcomes: Counter[str] = Counter()
    places = set()
    for number in range(arguments.first, arguments.first + arguments.cases):
        if time.monotonic() > deadline:
            break
        try:
            outcomes[run_case(number)] += 1
        except Exception as error:
            outcomes["fault"] += 1
            place = tuple(frame.lineno for frame in traceback.extract_tb(error.__traceback__))
            if place not in places:
                places.add(place)
                print(f"Case {number}:\n{traceback.format_exc(limit=-4)}", flush=True)
    print(
        f"{outcomes['result']} results, {outcomes['refusal']} refusals, {outcomes['fault']} faults"
    )
    return 1 if outcomes["fault"] else 0


if __name__ == "__main__":
    sys.exit(main())
