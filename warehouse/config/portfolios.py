"""The `portfolios` section."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from warehouse.config.base import Paths, ReadOptions, Section, StrayKeyError, Where
from warehouse.config.settings import Settings
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.errors import suggest

# These reach Jinja and SQL as code, so they are held to plain identifiers.
Identifier = Annotated[str, Field(pattern=r"^[a-z_][a-z0-9_]*$")]

_READ_KEYS = set(ReadOptions.model_fields)
_KEYS_OF_FORMAT = {
    "tables": {*INPUT_TABLES, "columns", "values", "units", "payments", "negative_kinds", *_READ_KEYS},
    "freddie_mac": {"files", "encoding", "member"},
    "fannie_mae": {"files", "encoding", "member"},
    "dbt": {"models", "payments", "units"},
    "spark": {"tables", "payments", "units"},
}


class TableFiles(ReadOptions):
    short_forms = ("string", "array")

    file: Paths = Field(default_factory=list)
    """A file, folder or pattern, or a list of them."""
    sql: Annotated[str, Field(min_length=1)] | None = None
    """A query that gives the rows, in place of `file`."""
    url_env: str | None = None
    """The environment variable that holds the address of its database."""
    where: Where = Field(default_factory=dict)
    """The rows to take: each column, and its value or values. `{not: ...}` takes the others."""

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str | list) else given

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.file) == bool(self.sql) or bool(self.sql) != bool(self.url_env):
            raise ValueError("give either `file`, or `sql` with `url_env`.")
        # Its value is not shown, in case it is the address itself.
        if self.url_env and not re.fullmatch(r"[A-Za-z_]\w*", self.url_env):
            raise ValueError(
                "`url_env` is the name of an environment variable, such as BANK_DB. Put the address there."
            )
        return self

    def over(self, defaults: ReadOptions) -> ReadOptions:
        """A database's numbers and dates arrive in one known form, whatever the portfolio's files have."""
        if self.sql:
            defaults = ReadOptions(decimal=".", date_epoch=defaults.date_epoch, time_zone=defaults.time_zone)
        return super().over(defaults)


def _check_names(given: Iterable[str], valid: Iterable[str], where: str) -> None:
    choices = list(valid)
    for name in given:
        if name not in choices:
            message = f"unknown key `{name}` in `{where}`. {suggest(name, choices)}"
            raise StrayKeyError(message, (*where.split("."), name), choices)


class Portfolio(ReadOptions):
    format: Literal["tables", "freddie_mac", "fannie_mae", "dbt", "spark"]
    """What the portfolio comes as."""
    files: Paths | None = None
    """An agency's files. Their layouts are told from the content."""
    loans: TableFiles | None = None
    """The files of what is known of each loan at origination."""
    loan_months: TableFiles | None = None
    """The files of the panel."""
    defaults: TableFiles | None = None
    """The files of the default register."""
    cash_flows: TableFiles | None = None
    """The files of the ledger."""
    own_estimates: TableFiles | None = None
    """The files of the lender's own PD, LGD and EAD."""
    control_totals: TableFiles | None = None
    """The files of the general ledger's totals."""
    models: dict[str, Identifier] = Field(default_factory=dict)
    """With `format: dbt`: each input table, and your model for it."""
    tables: dict[str, Annotated[str, Field(pattern=r"^\w+(\.\w+){0,2}$")]] = Field(default_factory=dict)
    """With `format: spark`: each input table, and its name in the catalog."""
    columns: dict[str, dict[str, str]] = Field(default_factory=dict)
    """For each input table: our column, and your heading for it."""
    values: dict[str, dict[str, str | None]] = Field(default_factory=dict)
    """For each column: your code, and ours for it, or null for unknown."""
    units: dict[str, Literal["percent", "fraction", "days", "months", "category"]] = Field(default_factory=dict)
    """`interest_rate`, `current_ltv`, `pd` and `lgd` in `percent` or `fraction`, `days_past_due` in `days` or `months`,
    and a driver of numbers and codes as `category`."""
    negative_kinds: list[Literal["recovery", "cost", "drawing", "write_off"]] | None = None
    """Kinds of cash flow that the ledger writes as negative amounts, so that a positive one is the reversal."""
    payments: Literal["ledger", "balances"] | None = None
    """`ledger` if `cash_flows` holds every payment, `balances` if it holds only closing proceeds and costs."""
    segment_by: str | None = None
    """A driver to take as the segment."""
    settings: Settings = Settings()
    """Settings that differ from the workspace's."""

    @model_validator(mode="after")
    def _fits_its_format(self) -> Self:
        stray = self.model_fields_set - _KEYS_OF_FORMAT[self.format] - {"format", "segment_by", "settings"}
        if stray:
            raise StrayKeyError(f"format `{self.format}` takes no `{min(stray)}`. Remove it.", (min(stray),))
        if self.is_agency:
            if not self.files:
                raise ValueError("`files` is missing. Add it, such as `files: data/*`.")
            return self
        _check_names(self.models, INPUT_TABLES, "models")
        _check_names(self.tables, INPUT_TABLES, "tables")
        if not (self.has("loan_months") or self.has("defaults")):
            raise ValueError("give `loan_months` (a panel), `defaults` (a register), or both.")
        if self.payments == "ledger" and not self.has("cash_flows"):
            raise ValueError("`payments: ledger` needs `cash_flows`. Add it, or use `payments: balances`.")
        _check_names(self.columns, INPUT_TABLES, "columns")
        for table, mapping in self.columns.items():
            if table != "loans":  # In `loans`, a name that is not ours renames a driver.
                _check_names(mapping, (column.name for column in INPUT_TABLES[table]), f"columns.{table}")
        self._check_units()
        return self

    def _check_units(self) -> None:
        """Keys that name drivers, here and in `values`, are checked against the files."""
        valid = dict.fromkeys(("interest_rate", "current_ltv"), ("percent", "fraction"))
        if self.format == "tables":
            valid |= {"days_past_due": ("days", "months")} | dict.fromkeys(("pd", "lgd"), ("percent", "fraction"))
        for name, unit in self.units.items():
            if unit != "category" or self.format != "tables":
                _check_names([name], valid, "units")
            if name in valid and unit not in valid[name]:
                raise StrayKeyError(f"`units.{name}` is {' or '.join(valid[name])}, not {unit}.", ("units", name))

    @property
    def is_agency(self) -> bool:
        return self.format in ("freddie_mac", "fannie_mae")

    def has(self, table: str) -> bool:
        return table in self.models or table in self.tables or getattr(self, table) is not None

    @property
    def payment_mode(self) -> str:
        return self.payments or ("ledger" if self.has("cash_flows") else "balances")


class Database(Section):
    """A DuckDB file that a user's dbt sources read."""

    short_forms = ("string",)

    file: str
    """Its path. It is attached read-only."""

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given
