"""Series in the shapes that statistics offices publish."""

import duckdb
import pytest

from tests.support.files import write, xls, xlsx, zipped
from tests.support.workspaces import landed
from warehouse.config.macro import MacroSeries
from warehouse.core.dates import parse_date
from warehouse.errors import LgdError
from warehouse.reading.files import unpack
from warehouse.reading.numbers import define_number_macros
from warehouse.reading.series import open_series, read_observations

MONTHS = {"2023-01": 1.5, "2023-02": 2.5}
QUARTERS = {"2023-01": 1.5, "2023-04": 2.5}
YEARS = {"2022-01": 1.5, "2023-01": 2.5}

LABELLED_SDMX = """\
STRUCTURE,REF_AREA,Reference area,AGE,TIME_PERIOD,Time period,OBS_VALUE,OBS_STATUS,UNIT_MULT,BASE_PER
FLOW,ESP,Spain,15,2023-Q2,,2.5,P,0,2015
FLOW,ESP,Spain,15,2023-Q1,,1.5,A,0,2015
FLOW,ESP,Spain,25,2023-Q1,,7,A,0,2015
FLOW,PRT,Portugal,15,2023-Q1,,9,A,0,2015
"""
TSV = "freq,sex,geo\\TIME_PERIOD\t2022-Q4 \t2023-Q1 \t2023-Q2 \nQ,F,ES\t: c\t7 \t8 \nQ,T,ES\t: z\t1.5 bp\t2.5 e\n"
TWO_COLUMNS = """\
frequency,place_id,yr,period,index_nsa,index_sa
monthly,USA,2023,1,7,1.5
monthly,USA,2023,2,7,2.5
monthly,USA,2023,5,7,
quarterly,USA,2023,1,1.5,7
quarterly,USA,2023,2,2.5,7
"""
MIXED = """\
"Title","Jobless rate"
"CDID","ABCD"
"Release date","17-12-2024"
"2022","1.5"
"2023","2.5"
"2023 Q1","1.5"
"2023 Q2","2.5"
"2023 JAN","1.5"
"2023 FEB","2.5"
"""
SIDE_BY_SIDE = [
    ["Unemployment"],
    [None, None, "Historical", "Baseline rate (%)", None, "Adverse rate (%)", None, "Increase"],
    [None, None, 2024, 2025, 2026, 2025, 2026, "Adverse"],
    ["Spain", "ES", 11, 10.5, 10, 13, 15, 4],
    ["Italy", "IT", 7, 6.5, 6, 9, 11, 4],
]

SHAPES = {
    "sdmx": (LABELLED_SDMX, {"where": {"REF_AREA": "ESP", "age": "15"}}, QUARTERS),
    "sdmx by label": (LABELLED_SDMX, {"country": "Portugal"}, {"2023-01": 9}),
    "codes with labels": (
        "geo,TIME_PERIOD,OBS_VALUE\nES:Spain,2022,1.5\nES:Spain,2023,2.5\nIT:Italy,2023,9\n",
        {"where": {"geo": "ES"}},
        YEARS,
    ),
    "flags": (TSV, {"where": {"sex": "T"}, "country": "ES"}, QUARTERS),
    "long, by name": ("date,series,value\n2023-01,u,1.5\n2023-01,g,9\n2023-02,u,2.5\n", {"column": "u"}, MONTHS),
    "long, coded": (
        "Municipio;Periodo;Total\n28079;2023M01;1,5\n28079;2023M02;2,5\n41091;2023M01;9\n41091;2023M02;9\n",
        {"country": "28079"},
        MONTHS,
    ),
    "year and M01": (
        "series_id\tyear\tperiod\tvalue\tfootnote_codes\n"
        "L1 \t2023\tM01\t 1.5\t\nL1 \t2023\tM02\t 2.5\t1\nL1 \t2023\tM13\t 9\t\n",
        {},
        MONTHS,
    ),
    "year and month": (TWO_COLUMNS, {"where": {"frequency": "monthly"}, "column": "index_sa"}, MONTHS),
    "year and quarter": (TWO_COLUMNS, {"where": {"frequency": "quarterly"}, "column": "index_nsa"}, QUARTERS),
    "no header": ("AK,2023,1,7\nAK,2023,2,7\nAK,2023,3,7\nAL,2023,1,1.5\nAL,2023,2,2.5\n", {"country": "AL"}, QUARTERS),
    "month names": ("Año;Mes;Tasa\n2023;Enero;1,5\n2023;Febrero;2,5\n", {}, MONTHS),
    "year written once": ("Year,Quarter,Rate\n2022,Q4,\n2023,Q1,1.5\n,Q2,2.5\n", {}, QUARTERS),
    "months across": (
        xlsx(S=[["Series Id:", "L1"], ["Year", "Jan", "Feb", "Mar", "Apr", "Annual"], [2023, 1.5, 2.5, None, None, 9]]),
        {},
        MONTHS,
    ),
    "mixed": (MIXED, {}, MONTHS),
    "mixed, quarters": (MIXED, {"frequency": "quarterly"}, QUARTERS),
    "mixed, years": (MIXED, {"frequency": "annual"}, YEARS),
    "newest first, across": (";2023T2;2023T1\nNacional;2,5;1,5\nSur;9;9\n", {"country": "nacional"}, QUARTERS),
    "old workbook": (xls(S=[["", "Cards"], ["23:Q1", 1.5], ["23:Q2", 2.5]]), {}, QUARTERS),
    "words in headings": ("x,Base 2022,Base 2023,Bad 2022,Bad 2023\ngdp,7,8,1.5,2.5\n", {"heading": "bad"}, YEARS),
    "unnamed columns": ("2022,7,1.5\n2023,8,2.5\n", {"column": "value 2"}, YEARS),
    "headings like months": ("year,M1,M2,M3,M4\n2022,1.5,7,8,9\n2023,2.5,7,8,9\n", {"column": "M1"}, YEARS),
    "currencies": ("data;a;b\n01/2023;R$ 1,5;R$ 7\n02/2023;R$ 2,5;R$ 7\n", {"column": "a"}, MONTHS),
    "values like years": ("year,a,b,c\n2022,2001,2002,1.5\n2023,2003,2004,2.5\n", {"column": "c"}, YEARS),
}


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as connection:
        define_number_macros(connection)
        yield connection


def read(connection, folder, content, keys):
    write(folder, {"s": content})
    options = MacroSeries.model_validate({"file": "s"} | keys)
    [table] = [open_series(connection, file, options) for file in unpack("s", folder / "s", folder)]
    months = {"quarterly": 3, "annual": 12}.get(options.frequency, 1)
    found = read_observations(connection, table, table.find(options.column), options, months)
    return sorted((f"{point.day:%Y-%m}", point.value) for point in found if point.value is not None)


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(connection, tmp_path, shape):
    content, keys, expected = SHAPES[shape]
    assert read(connection, tmp_path, content, keys) == sorted(expected.items())


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (LABELLED_SDMX, {"country": "ESP"}, "Set `where`.*'AGE': '15', '25'"),
        (LABELLED_SDMX, {"where": {"ref_area": "ES"}}, "no row matches `where`.*'ESP', 'PRT'"),
        ("geo,TIME_PERIOD,OBS_VALUE\nES,2022,1\nIT,2023,2\n", {}, "holds 2 series"),
        (TSV, {"country": "ES"}, "'sex': 'F', 'T'"),
        ("d,a\n2023-01,1 bn\n2023-02,2 k\n", {}, "line 2: '1 bn' is not a number.*2 rows"),
        ("d,a\n18322,1\n18353,2\n", {}, "`date_epoch: sas`"),
        (xlsx(S=SIDE_BY_SIDE), {"country": "ES"}, r"Set `heading`.*'Adverse rate \(%\)'"),
        (xlsx(S=[["d", "a"], ["2023-01", 1], ["2023-02", "#REF!"]]), {}, "line 3: '#REF!' is a spreadsheet's error"),
    ],
    ids=range(8),
)
def test_refusals(connection, tmp_path, content, keys, message):
    with pytest.raises(LgdError, match=message):
        read(connection, tmp_path, content, keys)


@pytest.mark.parametrize(
    "text",
    [
        "19:Q3",
        "3º Trim. 2019",
        "3er trimestre de 2019",
        "III trim 2019",
        "2019 Q3",
        "2019-Q3",
        "3T19",
        "Q3 '19",
        "y19q3",
        "3rd quarter 2019",
    ],
)
def test_quarters(text):
    assert str(parse_date(text, "ymd", allow_periods=True)) == "2019-07-01"


def test_an_archive_with_notes_and_a_sheet_with_percentages(tmp_path):
    data = '"Last Updated Date","2024-03-28",\n\n"Country Name","Country Code","2021","2022","2023",\n'
    data += '"Spain","ESP","","1.5","2.5",\n'
    notes = {"Metadata_Country.csv": '"Country Code","Notes",\n"ESP","Rebased in 2015.",\n'}
    write(
        tmp_path,
        {"a.zip": zipped({"API.csv": data} | notes), "b.xlsx": xlsx(S=[["d", "b"], ["2022", (0.015, "0.0%")]])},
    )
    macro = {"a": {"file": "a.zip", "country": "ESP", "unit": "percent"}, "b": {"file": "b.xlsx", "unit": "percent"}}
    rows = landed(tmp_path, {"macro": macro}, "macro_observations").dropna()
    assert (list(rows["value"]), rows["is_percent"].all()) == ([1.5, 2.5, 1.5], True)


GROWTH = [SIDE_BY_SIDE[1], SIDE_BY_SIDE[2], ["Spain", "ES", 3, 2, 1, -2, -4, 0]]


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (xlsx(Unemployment=SIDE_BY_SIDE, GDP=GROWTH), {"country": "ES"}),
        (
            ",Baseline,,Adverse,,Severely adverse,\nyear,gdp,unemployment,gdp,unemployment,gdp,unemployment\n"
            "2025,2,10.5,-2,13,-9,20\n2026,1,10,-4,15,-9,20\n",
            {},
        ),
        ("scenario,variable,2025,2026\nBaseline,gdp,2,1\nAdverse,gdp,-2,-4\nAdverse,unemployment,13,15\n", {}),
    ],
    ids=["a sheet for each series", "years down", "years across"],
)
def test_scenarios_side_by_side(tmp_path, content, keys):
    write(tmp_path, {"paths": content, "h.csv": "y,gdp,unemployment\n2023,2,12\n2024,3,11\n"})
    macro = {name: {"file": "h.csv", "column": name, "unit": "percent"} for name in ("gdp", "unemployment")}
    with pytest.raises(LgdError, match=r"paths of .*(`heading`|`where`)"):
        landed(tmp_path, {"macro": macro, "scenarios": {"s": {"file": "paths"} | keys}}, "scenario_values")
    scenario = {"file": "paths", "heading": "adverse"} | keys
    rows = landed(tmp_path, {"macro": macro, "scenarios": {"s": scenario}}, "scenario_values")
    assert (list(rows["value"]), list(rows["observed_on"].dt.year)) == ([-2, -4, 13, 15], [2025, 2026] * 2)
