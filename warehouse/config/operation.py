"""The sections about running a build: `resources`, `spark`, `gate`, `drift`, `overrides` and the like."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from warehouse.config.base import Paths, ReadOptions, Section

CALIBRATION_NAME = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"

Bound = Annotated[float, Field(ge=0)]
Variable = Annotated[str, Field(pattern=r"^[A-Za-z_]\w*$")]
Account = Annotated[str, Field(min_length=1, max_length=200)]
SchemaName = Annotated[str, Field(min_length=1, max_length=50)]


class Resources(Section):
    """Limits for DuckDB, which spills to disk past its memory. Unset, they follow the machine."""

    memory: Annotated[str, Field(pattern=r"^\d+(\.\d+)? ?[MGT]i?B$")] | None = None
    """Such as `4GB`."""
    threads: Annotated[int, Field(ge=1, le=1024)] | None = None
    """How many threads DuckDB may use."""


class Spark(Section):
    master: str = "local[*]"
    """The cluster's address."""
    config: dict[str, str] = Field(default_factory=dict)
    """Passed to Spark as it is."""


class Gate(Section):
    """How far a portfolio may move in a month before a run is held back."""

    max_row_fall: Bound = 0.1
    """The share of an input table's rows, up to the as-of month, that may go."""
    max_row_rise: Bound = 0.5
    """The share by which they, and a snapshot's loans or balance, may grow, for each month that has passed."""
    max_book_fall: Bound = 0.2
    """The share by which the latest snapshot's loans or balance may lie below the one before."""
    max_unexplained_exits: Bound = 0.1
    """The share of loans that may leave the latest snapshot with no closure."""
    min_loans: Annotated[int, Field(ge=0)] = 20
    """A snapshot with fewer loans is not held to those two, nor to the bound on its growth."""
    max_lgd_change: Bound = 0.05
    """The change in long-run LGD for each month that has passed. 0.05 lets it go from 40% to 45%."""
    max_expected_loss_change: Bound = 0.5
    """The change in ECL, or in expected loss on defaulted loans, as a share, for each month that has passed."""
    min_episodes: Annotated[int, Field(ge=0)] = 100
    """A portfolio with fewer is not held to the bounds on LGD and expected loss, or on the growth of rows."""


class Accounts(Section):
    """The general ledger's accounts, as the journal names them."""

    allowance: Account = "allowance"
    """The loss allowance."""
    impairment_charge: Account = "impairment_charge"
    """The charge to profit."""
    loans: Account = "loans"
    """The gross loans, which a write-off credits."""
    cash: Account = "cash"
    """What a recovery debits."""


class Drift(Section):
    """How far today's estimates and book may lie from the calibration's before it is time for a new one."""

    max_lgd_change: Bound = 0.05
    """The change in a long-run, downturn or final LGD, or in the mean ELBE or LGD in-default of today's loans."""
    max_provision_change: Bound = 0.1
    """The change in expected loss on loans in default, as a share."""
    max_default_rate_ratio: Annotated[float, Field(ge=1)] = 1.3
    """The factor by which the last year's default rate may lie above or below that at approval."""
    max_stability_index: Bound = 0.25
    """The population stability index of the book's mix."""
    max_age_months: Annotated[int, Field(ge=1, le=600)] = 12
    """The months after which a calibration is due for review, drift or none."""


class Overrides(ReadOptions):
    short_forms = ("string", "array")

    file: Paths
    """The file of judgements, or several."""

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str | list) else given


class Postgres(Section):
    """There is no key for the password itself, since lgd.yml is copied into `marts.runs`."""

    host: str
    """The server."""
    port: Annotated[int, Field(ge=1, le=65535)] = 5432
    """Its port."""
    database: str
    """The database."""
    user: str
    """A user who may create tables there."""
    password_env: Variable = "LGD_POSTGRES_PASSWORD"
    """The environment variable that holds the password."""
    sslmode: Literal["disable", "prefer", "require", "verify-ca", "verify-full"] = "prefer"
    """As in libpq."""
    marts_schema: SchemaName = "marts"
    """The schema of the marts. Give each workspace its own."""
    history_schema: SchemaName = "history"
    """The schema of the history."""
    reporting_schema: SchemaName | None = None
    """The schema of the star. Unset, it is `reporting`, or with another `marts_schema` that name and `_reporting`."""

    @property
    def schemas(self) -> dict[str, str]:
        """Postgres's name for each published schema. Workspaces that have their own marts never share a star."""
        is_usual = self.marts_schema == "marts" and self.history_schema != "reporting"
        reporting = self.reporting_schema or ("reporting" if is_usual else f"{self.marts_schema}_reporting")
        return {"marts": self.marts_schema, "history": self.history_schema, "reporting": reporting}

    @model_validator(mode="after")
    def _schemas_differ(self) -> Self:
        # Postgres cuts a name at 63 bytes.
        if self.marts_schema.encode()[:63] == self.history_schema.encode()[:63]:
            raise ValueError("`marts_schema` and `history_schema` must differ, as their tables have the same names.")
        if len({name.encode()[:63] for name in self.schemas.values()}) < len(self.schemas):
            raise ValueError("`reporting_schema` must differ from `marts_schema` and `history_schema`.")
        return self


class OnFailure(Section):
    command: str | None = None
    """A command to run in the workspace, without a shell. It reads the outcome as JSON on its standard input."""
    webhook_env: Variable | None = None
    """The environment variable that holds an address to post that JSON to."""


class Publish(Section):
    keep_runs: Annotated[int, Field(ge=1)] = 6
    """How many publications are kept for `lgd restore`."""
    postgres: Postgres | None = None
    """A database to load the marts, the history and the schema `reporting` into."""
    own_marts: list[str] | None = None
    """Which of your own dbt models are published, by name. Unset, all those under `models/marts/` are."""
    private_columns: list[str] = Field(default_factory=list)
    """Columns of `loans` that stay out of the schema `reporting`, such as those that hold personal data."""
