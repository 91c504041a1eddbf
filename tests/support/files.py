"""Make small input files, and land them without building."""

import io
import shutil
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import xlwt
import yaml

from tests.support.workspaces import CASES, landed

REGISTER = "loan_id,default_date,ead\nA,2020-01,1000\n"


def write(root, files):
    root.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (root / name).write_bytes(content.encode() if isinstance(content, str) else content)


def book_rows(root, table, content, top=None, **keys):
    """One landed table of a portfolio that has this file, and a register unless it is the panel or the register."""
    write(root, {"file": content, "register.csv": REGISTER})
    others = {} if table in ("defaults", "loan_months") else {"defaults": "register.csv"}
    portfolio = {"format": "tables", table: "file"} | others | keys
    return landed(root, {"portfolios": {"p": portfolio}} | (top or {}), f"tables_{table}")


def export_case(root, name):
    """Copy a case of `cases/exports` to the folder, and return its configuration if it has one."""
    shutil.copytree(CASES / "exports" / name, root, dirs_exist_ok=True)
    return yaml.safe_load((root / "lgd.yml").read_text()) if (root / "lgd.yml").exists() else None


def months(column):
    return list(column.dt.strftime("%Y-%m").fillna(""))


def observations(rows):
    known = rows.dropna(subset="value")
    return dict(zip(known["observed_on"].dt.strftime("%Y-%m"), known["value"], strict=True))


def xlsx(is_1904=False, **sheets):
    """A cell is its value, or its value and its number format."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    book.epoch = datetime(1904, 1, 1) if is_1904 else book.epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value, style in _cells(rows):
            cell = sheet.cell(row + 1, column + 1, value)
            cell.number_format = style or cell.number_format
    book.save(saved)
    return saved.getvalue()


def xls(is_1904=False, **sheets):
    book, saved = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = is_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value, style in _cells(rows):
            if value == "#REF!":
                sheet.row(row).set_cell_error(column, value)
            elif value is not None:
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=style or "General"))
    book.save(saved)
    return saved.getvalue()


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            yield row, column, *(cell if isinstance(cell, tuple) else (cell, None))


def stata(frame, **options):
    saved = io.BytesIO()
    frame.to_stata(saved, write_index=False, time_stamp=pd.Timestamp("2024-01-01"), **options)
    return saved.getvalue()


def zipped(files):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return saved.getvalue()
