"""The Python API: make or open a workspace, build or preview it, and read the results as DataFrames."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import yaml
from duckdb import DuckDBPyConnection, Error

from warehouse import build as building
from warehouse.calibration.approve import approve
from warehouse.commands.preview import changes
from warehouse.commands.scoring import score
from warehouse.config.base import parse_month
from warehouse.config.loader import load_config
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.database.sql import identifier
from warehouse.errors import LgdError, shown, suggest
from warehouse.explaining.loan import find_loans
from warehouse.explaining.term_structure import term_structure
from warehouse.publishing.closing import close
from warehouse.publishing.copying import table_names
from warehouse.publishing.format import open_published
from warehouse.workspace import Workspace

__all__ = ["LgdError", "Warehouse"]

Month = str | date | None


def _month(given: Month) -> date | None:
    try:
        return None if given is None else parse_month(str(given)[:10] if isinstance(given, date) else given)
    except ValueError as error:
        raise LgdError(f"as_of: {error}") from None


@dataclass(frozen=True)
class Warehouse:
    """A workspace, or its last preview. Bad input raises `LgdError`, whose message names the place and the remedy."""

    workspace: Workspace

    @classmethod
    def open(cls, folder: Path | str) -> "Warehouse":
        """The workspace whose lgd.yml is in that folder."""
        return cls(Workspace.open(folder))

    @classmethod
    def create(cls, folder: Path | str, portfolios: Mapping[str, Mapping[str, Any]], **sections: Any) -> "Warehouse":
        """Write a new workspace. The arguments are the sections of lgd.yml, and `format` is `tables` unless given.

        Wherever lgd.yml names a file, a DataFrame may stand. It is saved under `data/`, so that the workspace can be
        built again from the command line. A named index is kept as a column.
        """
        workspace = Workspace(Path(folder).resolve())
        if workspace.config_file.exists():
            raise LgdError(f"{workspace.config_file} exists already. Open it, or name another folder.")
        workspace.root.mkdir(parents=True, exist_ok=True)
        given = {"portfolios": {name: {"format": "tables", **entry} for name, entry in portfolios.items()}, **sections}
        draft = workspace.root / ".lgd.yml.new"
        draft.write_text(yaml.safe_dump(_saved(given, workspace.root, ()), sort_keys=False), encoding="utf-8")
        try:
            load_config(draft)
        except LgdError as error:
            draft.unlink()
            raise LgdError(str(error).replace(draft.name, "lgd.yml")) from None
        draft.rename(workspace.config_file)
        return cls(workspace)

    def build(self, as_of: Month = None, only: list[str] | None = None, force: bool = False) -> "Warehouse":
        """Build and publish, as `lgd build` does. Returns the published warehouse."""
        building.build(self.workspace.main, _month(as_of), only, force=force)
        return Warehouse(self.workspace.main)

    def preview(
        self,
        changes: Mapping[str, Any] | None = None,
        recalibrate: bool = False,
        as_of: Month = None,
        only: list[str] | None = None,
    ) -> "Warehouse":
        """Build aside with some keys changed, such as `{"scenarios.adverse.weight": 0.4}`. Returns the preview."""
        building.preview(self.workspace, changes, recalibrate, _month(as_of), only)
        return Warehouse(self.workspace.preview)

    def changes(self) -> pd.DataFrame:
        """The provision as it is published and as the last preview has it, by portfolio, segment and stage."""
        return changes(self.workspace)

    def approve(self, name: str, by: str, note: str | None = None) -> Path:
        """Keep this run's parameters as a calibration, and return its folder."""
        return approve(self.workspace, name, by, note)

    def close(self, month: Month, by: str, note: str | None = None) -> str:
        """Seal a published month, as `lgd close` does, and return the checksum of its record."""
        return str(close(self.workspace.main, parse_month(str(month)[:7]), by, note)["checksum"])

    @contextmanager
    def _connection(self) -> Iterator[DuckDBPyConnection]:
        with open_published(self.workspace.published_database) as connection:
            connection.execute("set search_path = 'lgd.marts,lgd.main'; set enable_progress_bar = false")
            yield connection

    def mart(self, name: str) -> pd.DataFrame:
        """All of a mart's rows."""
        with self._connection() as connection:
            if name not in (marts := table_names(connection, "lgd", "marts")):
                raise LgdError(f"There is no mart {shown(name)}. {suggest(name, marts)}")
            return connection.execute(f"from marts.{identifier(name)}").df()

    def query(self, sql: str, *parameters: Any) -> pd.DataFrame:
        """The result of read-only SQL, in which each `?` takes the next of `parameters`."""
        with self._connection() as connection:
            try:
                return connection.execute(sql, parameters).df()
            except Error as error:
                raise LgdError(str(error)) from None

    def term_structure(self, loan_id: str, portfolio: str | None = None) -> pd.DataFrame:
        """A performing loan's `marginal_pd`, `exposure`, `lgd`, `discount_factor` and `ecl`, by scenario and month.

        `redefault_pd` is the chance of a default after a cure. `ecl` is the two chances times the rest, and sums
        to `ecl_lifetime` in `loan_risks`.
        """
        with self._connection() as connection:
            loan, *others = find_loans(self.workspace, connection, str(loan_id), portfolio)
            if others:
                raise LgdError(f"Several portfolios have a loan {shown(loan_id)}. Name one with `portfolio`.")
            if (months := term_structure(loan)).empty:
                raise LgdError(
                    f"The loan {shown(loan_id)} has no term structure: it is in default, has left the book or has no "
                    "PD, or the part `projection` was not built. See `loan_risks`."
                )
            return months

    def score(
        self, loans: pd.DataFrame, calibration: str | None = None, portfolio: str | None = None, as_of: Month = None
    ) -> pd.DataFrame:
        """Rows of `loan_risks`, with each scenario's `weight`, for loans that need not be on the book.

        `loans` has the columns of `loans` and of one month of `loan_months`, under our names and with rates as
        fractions. The calibration is by default that of lgd.yml, and the month the portfolio's published one.
        """
        return score(self.workspace.main, loans, calibration, portfolio, _month(as_of))


def _saved(given: Any, root: Path, keys: tuple[str, ...]) -> Any:
    """Plain YAML, with a file in the place of each DataFrame."""
    if isinstance(given, pd.DataFrame | pd.Series):
        frame = pd.DataFrame(given)
        frame = frame.reset_index(drop=not any(frame.index.names) and not isinstance(frame.index, pd.DatetimeIndex))
        frame = frame.astype({name: "string" for name in frame if isinstance(frame[name].dtype, pd.PeriodDtype)})
        # Only loan tables are large enough to need Parquet.
        suffix = ".parquet" if set(keys) & set(INPUT_TABLES) else ".csv"
        stem = re.sub(r"\W+", "_", "_".join(key for key in keys[1:] or keys if key != "file"))
        (root / "data").mkdir(exist_ok=True)
        paths = (root / "data" / f"{stem}{'_' * count}{suffix}" for count in range(1000))
        path = next(path for path in paths if not path.exists())
        try:
            frame.to_parquet(path, index=False) if suffix == ".parquet" else frame.to_csv(path, index=False)
        except (TypeError, ValueError) as error:
            raise LgdError(f"{'.'.join(keys)}: {error}. Give each column of the DataFrame one type.") from None
        return path.relative_to(root).as_posix()
    if isinstance(given, Mapping):
        return {str(key): _saved(value, root, (*keys, str(key))) for key, value in given.items()}
    if isinstance(given, list | tuple):
        return [_saved(value, root, keys) for value in given]
    plain = given.item() if hasattr(given, "item") else given
    return plain if plain is None or isinstance(plain, bool | int | float | str) else str(plain)
