"""Damaged files end in a result or a clear error. LGD_FUZZ_ROUNDS sets how many mutations each file gets."""

import gzip
import io
import os
import random
import zipfile
from contextlib import suppress
from datetime import date

import duckdb
import pandas as pd
import pytest

from tests.support.files import stata, xls, xlsx, zipped
from warehouse.config.macro import SeriesFile
from warehouse.config.portfolios import Portfolio
from warehouse.config.settings import Settings
from warehouse.errors import LgdError
from warehouse.inspection.draft import draft
from warehouse.landing.tables import TableLanding
from warehouse.reading.files import unpack
from warehouse.reading.numbers import define_number_macros
from warehouse.reading.series import open_series, read_observations

ROUNDS = int(os.environ.get("LGD_FUZZ_ROUNDS", "25"))
PIECES = [
    *(bytes([byte]) for byte in b"\"',;\t|\n\r\0\xff\xc3 -.%:#\\"),
    b"\r\n",
    b"9" * 25,
    b"1e999",
    b"2023",
    b"Q5",
    "²".encode(),
]

REGISTER = "Title\n\nloan_id;default_date;ead;interest_rate;outcome;notes\n"
REGISTER += 'peña;28/01/2020;1.200,50 €;6,5%;open;"a\nb"\nB;15JAN2020:00:00:00;5 DR;ND5;;\nTotal;;9;;;\n'
FRAME = pd.DataFrame(
    {"loan_id": ["a", "b"], "default_date": pd.to_datetime(["2020-01-31", "2020-02-29"]), "ead": [1.5, 2]}
)
SHEET = [
    [*FRAME, "interest_rate"],
    ["a", (date(2020, 1, 31), "yyyy-mm-dd"), 1.5, (0.06, "0%")],
    ["b", "2020-02", 2, "#REF!"],
]
TABLES = {
    "utf-8": REGISTER.encode(),
    "cp1252": REGISTER.encode("cp1252"),
    "utf-16": REGISTER.encode("utf-16"),
    "gzip": gzip.compress(REGISTER.encode(), mtime=0),
    "zip": zipped({"a.csv": REGISTER}),
    "parquet": FRAME.to_parquet(),
    "stata": stata(FRAME),
    "xlsx": xlsx(S=SHEET),
    "xls": xls(S=SHEET),
}
SERIES = {
    "wide": b'"Title","A","B"\n"2022","1.5"\n"2023 Q1","2","3"\n"2023 Q2","2","3"\n"2023 JAN","2","4"\n',
    "long": b"geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\nES,2023-01,1.5,\nES,2023-02,2,p\nIT,2023-01,3,\n",
    "transposed": b"\tBase\t\tAdverse\t\nunit,geo\\TIME\t2022 \t2023 \t2022\t2023\nPC,ES\t: \t1.5 p\t2\t3\n",
    "two columns": b"id;year;period;value\nL;2023;M01;1,5\nL;2023;M02;2\nL;2023;M13;3\n",
    "months across": b"Year,Jan,Feb,Mar,Apr\n2022,1,2,3,4\n2023,1.5,2\n",
}


def mutated(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.7:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # A workbook's properties hold the time at which it was saved.
            members = {name: archive.read(name) for name in archive.namelist() if not name.startswith("docProps")}
        name = rng.choice([name for name in members if "theme" not in name])
        return zipped(members | {name: mutated(members[name], rng)})
    for _ in range(rng.randint(1, 3)):
        start, size = rng.randrange(len(content) + 1), rng.choice([1, 1, 2, 8, 40])
        piece = rng.choice(
            [rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(size), b"", content[start : start + size] * 2]
        )
        content = content[:start] + piece + content[start + rng.choice([0, len(piece), len(piece), size]) :]
    return content[: rng.randrange(len(content) + 1)] if rng.random() < 0.1 else content


def land_table(connection, file, folder):
    portfolio = Portfolio.model_validate({"format": "tables", "defaults": "file"})
    TableLanding("p", portfolio, Settings(), "defaults", False)(connection, file, folder, folder / "landed.parquet")


def land_series(connection, file, folder):
    table = open_series(connection, file, SeriesFile())
    read_observations(connection, table, table.series[0], SeriesFile())


@pytest.mark.parametrize("name", TABLES | SERIES)
def test_mutations(tmp_path, name):
    original, read = (TABLES[name], land_table) if name in TABLES else (SERIES[name], land_series)
    path = tmp_path / "file"
    with duckdb.connect(config={"threads": 1}) as connection:
        define_number_macros(connection)

        def attempt(content):
            path.write_bytes(content)
            for file in unpack("file", path, tmp_path):
                read(connection, file, tmp_path)

        attempt(original)
        for seed in range(ROUNDS):
            try:
                attempt(mutated(original, random.Random(f"{name} {seed}")))
            except LgdError as error:
                assert str(error).startswith("file"), seed
            if seed % 25 == 0:
                with suppress(LgdError):
                    draft([str(path)])
