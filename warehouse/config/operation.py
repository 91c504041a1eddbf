"""The sections about running a build: `resources`, `spark`, `gate` and `publish`."""

from typing import Annotated, Literal

from pydantic import Field

from warehouse.config.base import Section

Bound = Annotated[float, Field(ge=0)]
SchemaName = Annotated[str, Field(min_length=1, max_length=50)]


class Resources(Section):
    """Limits for DuckDB, which spills to disk past its memory. Unset, they follow the machine."""

    memory: Annotated[str, Field(pattern=r"^\d+(\.\d+)? ?[MGT]i?B$")] | None = None
    threads: Annotated[int, Field(ge=1, le=1024)] | None = None


class Spark(Section):
    master: str = "local[*]"
    config: dict[str, str] = Field(default_factory=dict)


class Gate(Section):
    """How far a portfolio may move in a month before a run is held back."""

    max_row_fall: Bound = 0.1
    max_row_rise: Bound = 0.5
    max_lgd_change: Bound = 0.05
    max_expected_loss_change: Bound = 0.5
    min_episodes: Annotated[int, Field(ge=0)] = 100


class Postgres(Section):
    """There is no key for the password itself, since lgd.yml is copied into `marts.runs`."""

    host: str
    port: Annotated[int, Field(ge=1, le=65535)] = 5432
    database: str
    user: str
    password_env: Annotated[str, Field(pattern=r"^[A-Za-z_]\w*$")] = "LGD_POSTGRES_PASSWORD"
    sslmode: Literal["disable", "prefer", "require", "verify-ca", "verify-full"] = "prefer"
    marts_schema: SchemaName = "marts"
    history_schema: SchemaName = "history"


class Publish(Section):
    keep_runs: Annotated[int, Field(ge=1)] = 6
    postgres: Postgres | None = None
