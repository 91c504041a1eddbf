"""Every published month, stored once as Parquet files that never change, and the index that says which are in force.

`published/lgd.duckdb` is assembled from them. Replacing that file is the one step that publishes, and it
names its index.
"""

import hashlib
import json
import shutil
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from warehouse.database.sql import file_literal, literal
from warehouse.errors import LgdError
from warehouse.publishing.replace import flush_files, replace_file

INDEX, NEXT_INDEX, RUN_FILE = "index.json", "index.next.json", "run.json"


class Cell(NamedTuple):
    """One table's rows for one portfolio and month, such as `2024-12-01`. Rows of no portfolio have the run's month."""

    table: str
    portfolio: str | None
    month: str | None


@dataclass
class Layout:
    """Where a stored table is published. Each column has its name, type and comment."""

    schema: str
    month_column: str
    comment: str | None
    columns: list[list[Any]]

    @property
    def names(self) -> list[str]:
        return [name for name, *_ in self.columns]


@dataclass
class Months:
    """A piece is a folder with one run's rows for one month. `folders` are the places where pieces may lie.

    `editions` and `opened` go by portfolio and month. An edition changes when the figures do, and `opened` has the
    months and editions that the movements were worked from. `runs` has what tells each kept run from a mere rerun.
    """

    folders: list[Path]
    number: int = 0
    current_run: str | None = None
    cells: dict[Cell, str] = field(default_factory=dict)
    pieces: dict[str, dict[str, Any]] = field(default_factory=dict)
    layouts: dict[str, Layout] = field(default_factory=dict)
    editions: dict[str, dict[str, str]] = field(default_factory=dict)
    opened: dict[str, dict[str, dict[str, Any]]] = field(default_factory=dict)
    runs: dict[str, str] = field(default_factory=dict)
    closes: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def read(cls, index: Path, folders: list[Path]) -> "Months":
        try:
            kept = json.loads(index.read_bytes())
            is_whole = kept.pop("checksum") == checksum(kept)
        except (ValueError, KeyError, AttributeError, TypeError):
            is_whole = False
        if not is_whole:
            raise LgdError(f"{index} has been edited or damaged. Put it back from a backup.")
        cells = {
            Cell(table, portfolio, kept["pieces"][piece]["month"]): piece
            for piece, tables in kept.pop("cells").items()
            for table, portfolios in tables.items()
            for portfolio in portfolios
        }
        layouts = {table: Layout(**layout) for table, layout in kept.pop("layouts").items()}
        return cls(folders, cells=cells, layouts=layouts, **kept)

    def content(self) -> dict[str, Any]:
        cells: dict[str, dict[str, list[str | None]]] = defaultdict(lambda: defaultdict(list))
        for cell, piece in self.cells.items():
            cells[piece][cell.table].append(cell.portfolio)
        kept = {name: value for name, value in vars(self).items() if name != "folders"}
        kept |= {"cells": cells, "pieces": {piece: self.pieces[piece] for piece in cells}}
        return kept | {"layouts": {table: asdict(layout) for table, layout in self.layouts.items()}}

    def write(self, index: Path) -> None:
        content, draft = self.content(), index.with_suffix(".draft")
        draft.write_text(json.dumps(content | {"checksum": checksum(content)}), encoding="utf-8")
        replace_file(draft, index)

    def folder(self, piece: str) -> Path:
        return next((folder / piece for folder in self.folders if (folder / piece).is_dir()), self.folders[0] / piece)

    def file(self, cell: Cell) -> Path:
        return self.folder(self.cells[cell]) / f"{cell.table}.parquet"

    def run_of(self, cell: Cell) -> dict[str, Any]:
        """What is known of the run that made the cell. That of an earlier release left only its id and calibration."""
        file = self.folder(self.cells[cell]) / RUN_FILE
        return self.pieces[self.cells[cell]] | (json.loads(file.read_bytes()) if file.exists() else {})

    def published(self, table: str, portfolio: str | None) -> list[str]:
        return sorted(c.month for c in self.cells if (c.table, c.portfolio) == (table, portfolio) and c.month)

    @property
    def standing_closes(self) -> list[dict[str, Any]]:
        return [close for close in self.closes if "reopened" not in close]

    @property
    def last_closed(self) -> str | None:
        return max((close["month"] for close in self.standing_closes), default=None)

    def is_frozen(self, month: str | None) -> bool:
        return bool(month and self.last_closed and month <= self.last_closed)

    def withdraw(self, cells: Iterable[Cell]) -> None:
        for cell in list(cells):
            del self.cells[cell]
            if cell.table == "portfolios" and cell.portfolio and cell.month:
                self.editions.get(cell.portfolio, {}).pop(cell.month, None)
                self.opened.get(cell.portfolio, {}).pop(cell.month, None)

    def rows(self, cells: Collection[Cell]) -> str:
        """SQL for some cells of one table, by month. A file may also hold other portfolios, or replaced ones."""
        owners: dict[Path, list[str | None]] = defaultdict(list)
        for cell in sorted(cells, key=lambda cell: (cell.month or "", cell.portfolio or "")):
            owners[self.file(cell)].append(cell.portfolio)
        files: dict[tuple[str | None, ...], list[Path]] = defaultdict(list)
        for file, portfolios in owners.items():
            files[tuple(portfolios)].append(file)
        has_portfolio = "portfolio" in self.layouts[next(iter(cells)).table].names
        selects = (
            f"select * from read_parquet([{', '.join(map(file_literal, paths))}], union_by_name = true, "
            f"hive_partitioning = false) where {is_one_of('portfolio', portfolios) if has_portfolio else 'true'}"
            for portfolios, paths in files.items()
        )
        return f"({' union all by name '.join(selects)})"

    def move_pieces_home(self) -> None:
        """Until an index names them, they are only files that the next publication removes."""
        home = self.folders[0]
        home.mkdir(parents=True, exist_ok=True)
        for piece in set(self.cells.values()) - {path.name for path in home.iterdir()}:
            if (folder := self.folder(piece)).is_dir():
                flush_files(draft := Path(shutil.move(folder, home / f".{piece}")))
                draft.rename(home / piece)

    def remove_unused(self, sealed: Collection[Path]) -> None:
        used = {f"{piece}/{cell.table}.parquet" for cell, piece in self.cells.items()}
        used |= {f"{path.parent.name}/{path.name}" for path in sealed}
        pieces = {name.split("/")[0] for name in used}
        for folder in (path for path in self.folders[0].iterdir() if path.is_dir()):
            if folder.name not in pieces:
                shutil.rmtree(folder, ignore_errors=True)
            for file in folder.glob("*.parquet"):
                if f"{folder.name}/{file.name}" not in used:
                    file.unlink()


def is_one_of(column: str, values: Collection[str | None]) -> str:
    listed = ", ".join(literal(value) for value in values if value is not None)
    tests = [f"{column} in ({listed})"] * bool(listed) + [f"{column} is null"] * (None in values)
    return f"({' or '.join(tests) or 'false'})"


def checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def months_apart(earlier: str, later: str) -> int:
    return 12 * (int(later[:4]) - int(earlier[:4])) + int(later[5:7]) - int(earlier[5:7])
