"""The `settings` section: every choice that changes a figure, by subject.

A setting is declared here alone. Its column in `landing.settings`, its row in the manual, its line in a new lgd.yml and
its entry in the JSON Schema all follow from its type, its default and the text under it. Its type also says what a
calibration does to it: see binding.py.
"""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, field_validator

from warehouse.config.base import Names, Section, Window
from warehouse.config.binding import Binds, Earlier, Free, OnlyWith, Waits
from warehouse.config.economy import Periods, one_or_several
from warehouse.core.names import plain_name
from warehouse.errors import shown, suggest

EXPOSURE_CLASSES = (
    "mortgage",
    "revolving_retail",
    "revolving_transactor",
    "other_retail",
    "corporate",
    "large_financial",
)


def _fraction(value: float) -> float:
    if not -1 < value < 1:
        raise ValueError(f"{value:g} is not a fraction. For {value:g}%, write {value / 100:g}.")
    return value


def _number_or_word(value: Any) -> Any:
    try:
        number = float(value)
    except (TypeError, ValueError):
        return value
    return _fraction(number)


def _whole_number(value: Any) -> Any:
    return int(value) if str(value).isdecimal() else value


Fraction = Annotated[float, Field(ge=0), AfterValidator(_fraction)]
Count = Annotated[int, Field(ge=1, le=1_000_000_000)]
Months = Annotated[int, Field(ge=1, le=600)]
Driver = Annotated[str, AfterValidator(plain_name)]


def _window_form(given: Any) -> str:
    if isinstance(given, dict):
        return "[one]" if {"from", "to"} & set(given) else "[by segment]"
    is_pair = (
        isinstance(given, list) and len(given) == 2 and not any(isinstance(v, list | dict | Window) for v in given)
    )
    return "[several]" if isinstance(given, list) and not is_pair else "[one]"


_OneWindow = Annotated[Window, Tag("[one]")]
_SeveralWindows = Annotated[list[Window], Tag("[several]")]
_Windows = Annotated[_OneWindow | _SeveralWindows, Discriminator(_window_form)]
DownturnWindows = Annotated[
    _OneWindow | _SeveralWindows | Annotated[dict[str, _Windows], Tag("[by segment]")],
    Discriminator(_window_form),
]


def _bands(given: Any) -> Any:
    if given == "auto":
        return given
    try:
        cuts = [float(cut) for cut in (given if isinstance(given, list) else [given])]
    except (TypeError, ValueError):
        cuts = []
    if not cuts or cuts != sorted(set(cuts)):
        raise ValueError(f"{shown(given)} is not `auto` or a list of rising bounds, such as [0.6, 0.8].")
    return cuts


def _distinct(names: list[str]) -> list[str]:
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{shown(repeated[0])} is listed twice. Remove one.")
    return names


class Materiality(Section):
    absolute: Annotated[float, Field(ge=0)] = 100
    """In the portfolio's currency."""
    relative: Fraction = 0.01
    """As a share of the balance."""


class DefaultSettings(Section):
    """Default and cure"""

    frequency: Binds[Literal["monthly", "quarterly", "half_yearly", "annual"] | None] = None
    """The step between a panel's snapshots. Unset, it is the commonest one."""
    default_by: Binds[Literal["either", "flag", "days"] | None] = None
    """What starts and ends a default: `is_default`, the days past due, or either. Unset, it is `either`, or `flag` in
    a panel without days past due."""
    default_days_past_due: Binds[Count] = 90
    """The days past due from which a loan is in default."""
    materiality: Binds[Materiality] = Materiality()
    """Where `past_due_amount` is given, days count only if it is over both amounts."""
    default_level: Binds[Literal["loan", "obligor"] | None] = None
    """With `obligor`, all loans of an `obligor_id` are in default while any is. Unset, it is `loan`."""
    cure_months: Binds[Months] = 3
    """Clean months in a row that cure."""
    restructured_cure_months: Binds[Annotated[int, Field(ge=0, le=600)] | None] = None
    """No loan cures this soon after `is_modified` turned true. Unset, it is 12, or 0 under `rules: study`."""
    redefault_months: Binds[Months] = 9
    """A default sooner than this after a cure continues the episode."""
    zero_balance: Binds[Literal["repaid", "liquidated"] | None] = None
    """What it means that a defaulted balance falls to zero with no closure, where no ledger says. Unset, the episode
    has no LGD."""
    vanished: Binds[Literal["open", "closed"]] = "open"
    """What became of a defaulted loan whose rows stop with no closure."""
    default_rate_months: Free[Annotated[Literal[3, 6, 12], BeforeValidator(_whole_number)]] = 12
    """The window of the default rates."""


class LossSettings(Section):
    """Realised loss"""

    rules: Binds[Literal["eba", "study"]] = "eba"
    """The EBA's guidelines, or the sample and flows of the survival study."""
    discount: Binds[float | str | None] = None
    """`reference`, `contract` or a fraction. Unset, it is `reference` if the series `reference_rate` exists, and else
    `contract`."""
    discount_spread: Binds[Fraction] = 0.05
    """Added to the reference rate."""
    impute_interest: Binds[bool] = True
    """With `payments: balances`, a loan that is up to date in default is taken to pay its interest. Never under
    `rules: study`."""
    missing_proceeds: Binds[Literal["unreported", "zero", "reported_loss"]] = "unreported"
    """With `payments: balances`, what it means that a liquidation or sale has no row of proceeds. With `reported_loss`,
    they are what was owed less that column of the panel's closing row."""
    revolving: Binds[bool | None] = None
    """Whether a rise in the balance is a drawing, for loans without an `is_revolving`. Unset, it is not."""
    drawings: Binds[Literal["in_loss", "in_ead"] | None] = None
    """With `in_ead`, drawings after default raise the exposure as well as the loss. Unset, it is `in_loss`."""
    accrue_interest: Binds[bool | None] = None
    """Whether a register's balances grow at the contract rate. Unset, they do not."""
    indirect_cost_rate: Binds[Fraction] = 0.0
    """Indirect costs, as a yearly share of the balance while in default."""
    study_min_residual_lgd: Binds[float] = -0.5
    """The lower bound of the study's outlier filter."""
    study_max_residual_lgd: Binds[float] = 1.5
    """Its upper bound."""

    @field_validator("discount", mode="before")
    @classmethod
    def _discount(cls, given: Any) -> Any:
        value = _number_or_word(given)
        if not isinstance(value, float) and value not in ("contract", "reference"):
            raise ValueError(f"{shown(given)} is not `contract`, `reference` or a fraction such as 0.05.")
        return value


class EstimateSettings(Section):
    """Long-run LGD and ELBE"""

    max_workout_months: Binds[Months] = 120
    """K, the age in default past which no recovery is expected."""
    min_sample_size: Waits[Count] = 30
    """Below this many episodes, a cell is thin."""
    unresolved_lgd: Waits[Annotated[float, Field(ge=0, le=1.5)] | None] = None
    """The ELBE of workouts longer than any that has ended. Unset, it starts at the mean of liquidations."""
    current_conditions: Waits[float | str | None] = None
    """A shift in ELBE, a macro series to derive it from, or `recent` for that of recent defaults."""
    recent_months: Waits[Months] = 24
    """The months of defaults that count as recent."""
    grade_by: Binds[dict[Driver, Annotated[list[float] | Literal["auto"], BeforeValidator(_bands)]]] = Field(
        default_factory=dict
    )
    """The drivers that grade loans in default, each with the upper bounds of its bands or `auto`."""
    monthly_drivers: Free[Annotated[Names, AfterValidator(lambda names: list(map(plain_name, names)))]] = Field(
        default_factory=list
    )
    """Further columns of the panel to read, such as a behaviour score, for the projection and for `grade_by`."""
    collateral_index: Binds[str | None] = None
    """The macro series that moves collateral since it was last valued."""
    collateral_depreciation: Binds[Fraction] = 0.0
    """The share of its value that collateral loses in a year, as cars and equipment do."""
    provision_model: Binds[Literal["curve", "multistate", "projection"]] = "curve"
    """What gives each loan's ELBE: its segment's or grade's curve; a loan-level model that is scaled to it; or the
    projection, which follows the economy. Stage 3 takes the projection's unless this is written."""
    backtest_months: Free[Months] = 12
    """How long ago the estimates that are back-tested were made."""
    backtest_significance: Free[Fraction] = 0.05
    """The level at which a back-test rejects."""
    mai_window: Waits[Window | None] = None
    """The estimation set of method `mai`. Unset, it is all defaults."""
    mai_cohorts: Waits[Literal["quarter", "episode"]] = "quarter"
    """What method `mai` takes its percentiles over."""

    @field_validator("current_conditions", mode="before")
    @classmethod
    def _current_conditions(cls, given: Any) -> Any:
        return _number_or_word(given)


class CapitalSettings(Section):
    """Downturn, margins and floors"""

    downturn_window: Waits[DownturnWindows | None] = None
    """The default months of the downturn: a window, a list of which the worst stands, or either for each segment.
    Unset, they are inferred from each segment's losses."""
    downturn_months: Waits[Months] = 24
    """The length of an inferred window."""
    downturn_min_defaults: Waits[Count] = 30
    """The closed defaults that a window needs."""
    downturn_min_years: Waits[Annotated[int, Field(ge=0, le=100)]] = 5
    """The years of defaults that the history needs for a window to be used."""
    downturn_fallback_add_on: Waits[Fraction] = 0.15
    """The downturn add-on where none can be measured."""
    downturn_fallback_cap: Waits[Annotated[float, Field(ge=0, le=2)]] = 1.05
    """That add-on takes no figure past this."""
    margin_a: Waits[Fraction] = 0.0
    """The margin of conservatism for faults in data and methods. It is added to LGD, and raises PD by that share."""
    margin_b: Waits[Fraction] = 0.0
    """The margin for changes in lending, collection or the market."""
    margin_c_std_errors: Waits[Annotated[float, Field(ge=0, le=10)]] = 1.0
    """The margin for estimation error, in standard errors."""
    unexpected_loss: Waits[Fraction] = 0.0
    """Further unexpected loss in LGD in-default."""
    input_floors: Binds[bool] = False
    """Whether CRR3's lowest LGDs apply to loans in default. They always do to a performing loan's capital."""
    exposure_class: Annotated[Binds[str | dict[str, str] | None], OnlyWith("input_floors")] = None
    """The CRR's class of loans that have none of their own, or one for each segment: `mortgage`, `revolving_retail`,
    `revolving_transactor`, `other_retail`, `corporate` or `large_financial`."""
    eur_rate: Free[Annotated[float, Field(gt=0)]] = 1.0
    """The portfolio's currency units to a euro, for the CRR's thresholds on SMEs."""
    low_default_confidence: Waits[Annotated[float, Field(ge=0.5, lt=1)]] = 0.75
    """The confidence of the upper bound that a grade with few defaults takes as its PD."""

    @field_validator("exposure_class")
    @classmethod
    def _exposure_class(cls, given: str | dict[str, str]) -> str | dict[str, str]:
        for name in [given] if isinstance(given, str) else given.values():
            if name not in EXPOSURE_CLASSES:
                raise ValueError(f"unknown class {shown(name)}. {suggest(name, EXPOSURE_CLASSES)}")
        return given


class ModelSettings(Section):
    """Loan-level models and the network"""

    min_model_episodes: Waits[Annotated[int, Field(ge=50)]] = 100
    """The closed training episodes that the loan-level models need."""
    max_model_episodes: Waits[Annotated[int, Field(ge=200, le=1_000_000_000)]] = 30_000
    """Above this many, they use a sample of loans."""
    macro_drivers: Binds[list[str]] = Field(default_factory=list)
    """Macro series to add as drivers."""
    exclude_drivers: Binds[list[str]] = Field(default_factory=list)
    """Drivers to leave out."""
    tuning: Waits[Literal["quick", "full"]] = "quick"
    """How widely the models' own settings are searched."""
    horizon_strategy: Waits[Literal["global", "percentile", "decile", "regression", "hybrid"]] = "global"
    """Under `rules: study`, how the month at which a survival curve is read is chosen."""
    logit_threshold: Waits[Fraction] = 0.25
    """The LGD that divides the logit's two groups."""
    forest_trees: Waits[Annotated[int, Field(ge=5, le=5000)]] = 100
    """The size of the survival forest."""
    max_curve_episodes: Waits[Annotated[int, Field(ge=0, le=100_000)]] = 100
    """How many open episodes, and how many test episodes, get their own survival curves. The largest by EAD do."""
    unemployment_series: Free[str] = "unemployment"
    """The macro series that the ELBE network reads."""
    network_training: Free[Literal["adam", "paper"]] = "adam"
    """How the network is trained: on what a ridge regression leaves, or as in the paper."""
    seed: Waits[Annotated[int, Field(ge=0, le=1_000_000_000)]] = 0
    """The seed of splits, models and simulations."""


class StageTwo(Section):
    days_past_due: Annotated[int, Field(ge=0, le=100_000)] = 30
    """Over this many days late. Where arrears come in months, as the agencies' do, this many or more."""
    probation_months: Annotated[int, Field(ge=0, le=600)] | None = None
    """This soon after a restructuring. Unset, it is `restructured_cure_months`."""
    pd_floor: Fraction = 0.003
    """A rise in PD counts only if the 12-month PD is over this."""
    pd_ratio: Annotated[float, Field(ge=1)] = 3
    """The rise that counts: today's cumulative hazard over that expected for the same span at origination."""
    basis: Annotated[Literal["lifetime", "12_months"], Earlier("12_months")] = "lifetime"
    """That span: the remaining life, or the next 12 months, for which the PDs themselves are compared."""
    notches: Count | None = None
    """A fall of this many `ratings` since origination."""
    cure_months: Annotated[int, Field(ge=0, le=600), Earlier(0)] = 3
    """Arrears, the watchlist or a cure from default keep a loan in stage 2 for this many months more."""
    deferred: bool | None = None
    """Whether `is_deferred` puts a loan in stage 2. Unset, it does not, with a warning."""
    undated_restructuring: bool | None = None
    """Whether a loan that is `is_modified` from its first row on is in stage 2. Unset, it is not, with a warning."""


class ProjectionSettings(Section):
    """Expected credit losses"""

    standard: Free[Literal["ifrs9", "cecl"]] = "ifrs9"
    """Under `ifrs9` stage 1 takes 12 months' loss. Under `cecl` every loan takes its lifetime's."""
    stage_2: Free[StageTwo] = StageTwo()
    """What puts a performing loan in stage 2."""
    ratings: Binds[Annotated[Names, AfterValidator(_distinct)]] = Field(default_factory=list)
    """The lender's ratings, from the best to the worst."""
    currency: Free[str | None] = None
    """The currency that all amounts are in, or have been converted to. Unset, it is that of `loans`."""
    exclude_periods: Waits[Annotated[list[Periods], one_or_several]] = Field(default_factory=list)
    """Periods that say nothing of how loans follow the economy, such as `[2020]`."""
    cycle_proxy: Waits[str | None] = None
    """A macro series of system-wide arrears. Its link to the economy is the prior for the portfolio's own."""
    projection_series: Binds[Names | None] = None
    """The macro series that the projection may follow, beside `collateral_index`. Unset, all with a direction."""
    projection_backtests: Waits[Annotated[int, Field(ge=0, le=50)]] = 4
    """The past dates at which the projection is fitted again and set against what followed."""


SUBJECTS: tuple[type[Section], ...] = (
    DefaultSettings,
    LossSettings,
    EstimateSettings,
    CapitalSettings,
    ProjectionSettings,
    ModelSettings,
)


class Settings(ModelSettings, ProjectionSettings, CapitalSettings, EstimateSettings, LossSettings, DefaultSettings):
    """Every choice that changes a figure."""

    def over(self, defaults: "Settings") -> "Settings":
        """These settings, with the unset ones taken from `defaults`."""
        return defaults.model_copy(update={name: getattr(self, name) for name in self.model_fields_set})
