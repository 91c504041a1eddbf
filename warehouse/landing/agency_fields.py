"""How each cell of a Freddie Mac or Fannie Mae file is typed and checked."""

from warehouse.core.shipped import seed_column
from warehouse.landing.schemas import FILE_TABLES
from warehouse.reading.typed import Field

BLANKS = ("NULL", "null", "NA", "NaN", "nan", "None")
# Freddie Mac writes `U` or `C` where it gives no sale proceeds. Letters as a status give no count of months.
_OTHER_BLANKS = {"sale_proceeds": ("U", "C"), "status": ("R", "RA", "X", "XX")}


def cell_of(number: int) -> str:
    return f"c{number - 1}"


def filled_text(name: str, number: int) -> str:
    """The trimmed cell, or null for any spelling of a blank."""
    cell, blanks = cell_of(number), ["", *BLANKS, *_OTHER_BLANKS.get(name, ())]
    # DuckDB turns a long `in (...)` into a join, which would then run on every empty cell too.
    trimmed = f"case when not list_contains({blanks}, trimmed({cell})) then trimmed({cell}) end"
    return f"case when {cell} <> '' then {trimmed} end"


def agency_field(table: str, name: str, number: int, is_number: bool = False) -> Field:
    """The cell is text, blank as '' or null. With `is_number`, the CSV reader has made it a number already."""
    cell, kind = cell_of(number), FILE_TABLES[table][name]

    def if_filled(sql: str) -> str:
        return sql if is_number else f"case when {cell} <> '' then {sql} end"

    text = cell if is_number else filled_text(name, number)
    value, remedy = text, ""
    if name == "loan_id":
        is_tidy = f"strlen({cell}) > {max(map(len, BLANKS))} and not contains({cell}, ' ')"
        value = (
            f"case when contains({cell}, '.') then case when ends_with({cell}, '.0') then left({text}, -2) end "
            f"when {is_tidy} then {cell} else {text} end"
        )
        remedy = "is an id that a spreadsheet has rounded. Use the file as it was downloaded."
    elif name == "status":
        value, remedy = f"try_cast({cell} as smallint)", "is not a number of missed months, R, RA or XX. Mend the row."
    elif name == "zero_balance_code":
        codes, code = ", ".join(seed_column("zero_balance_codes", "zero_balance_code")), f"try_cast({cell} as double)"
        value = f"case when list_contains([{codes}], {code}) then {code} end"
        remedy = f"is no known zero balance code ({codes}). Recode it to the nearest."
    elif kind == "double":
        value = f"finite({if_filled(f'try_cast({cell} as double)')})"
        remedy = "is not a number. Mend the row, or download the file again."
    elif kind == "date":
        is_year_first = table.startswith("freddie")
        value = _packed_month(cell, is_year_first)
        if not is_year_first and not is_number:
            value = f"coalesce({value}, {_spelled_month(cell)})"
        value, remedy = (
            if_filled(value),
            "is not a month as the agency writes them. Mend the row, or download it again.",
        )
    return Field(name, f"{number} ({name})", text, value, remedy, may_be_blank=name not in ("loan_id", "period"))


def is_foreclosed(status: str) -> str:
    """R or RA. Nearly every status is a number, and comparing is quicker than searching."""
    return f"case when {status} < '0' or {status} >= 'R' then contains({status}, 'R') else false end"


def _packed_month(cell: str, is_year_first: bool) -> str:
    digits = f"try_cast({cell} as integer)"
    year, month = (
        (f"{digits} // 100", f"{digits} % 100") if is_year_first else (f"{digits} % 10000", f"{digits} // 10000")
    )
    return f"case when {year} between 1900 and 2199 and {month} between 1 and 12 then make_date({year}, {month}, 1) end"


def _spelled_month(cell: str) -> str:
    # Fannie Mae's dates fall on the first, so another day means that day and month were swapped.
    spelled = f"cast(try_strptime(trim({cell}), ['%m/%d/%Y', '%m/%Y', '%Y-%m-%d', '%Y-%m']) as date)"
    return f"case when day({spelled}) = 1 and year({spelled}) >= 1900 then {spelled} end"
