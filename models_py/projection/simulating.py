"""Each portfolio's distribution of loss over one year and two, from saved parameters."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from models_py.arrays import Floats
from models_py.outputs import Outputs
from models_py.projection import distribution
from models_py.projection.frames import by_segment, rows_of
from models_py.projection.parameters import Fitted
from models_py.projection.reporting import linked_series
from models_py.projection.tail import DRAWS, Shocks, Simulation, summarised
from models_py.projection.terms import column

LEVELS = np.array([0.01, 0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999])
_TAILS = (0.99, 0.999)
# Where no history says how far defaults come together, or how widely LGD is spread.
_ASSUMED_CORRELATION, _ASSUMED_DISPERSION = 0.12, 0.25
_LARGEST_LGD_ERROR, _FEWEST_YEARS = 0.3, 5


@dataclass(frozen=True)
class Exposures:
    """`loans` have their base pd_12m, pd_lifetime, ead, lgd and ecl_12m, and `defaulted` their base_lgd.

    `segments` has each one's errors, and `losses` its projected losses by scenario and horizon.
    """

    loans: pd.DataFrame
    defaulted: pd.DataFrame
    segments: pd.DataFrame
    losses: pd.DataFrame

    def of(self, portfolio: str) -> "Exposures":
        return Exposures(*(rows_of(table, "portfolio", portfolio) for table in vars(self).values()))


def simulate_portfolios(parameters: pd.DataFrame, exposures: Exposures, macro: pd.DataFrame) -> Outputs:
    outputs = Outputs()
    for row in parameters.to_dict("records"):
        own, text = exposures.of(row["portfolio"]), None if pd.isna(row["parameters"]) else row["parameters"]
        base = rows_of(own.losses, "scenario", "base")
        if len(base) and base[["loss", "loss_on_defaulted"]].notna().all().all():
            fitted = Fitted.from_json(text, macro, row["origin_number"])
            _Portfolio(fitted, own).write(outputs.labelled(portfolio=row["portfolio"]))
    return outputs


class _Portfolio:
    def __init__(self, fitted: Fitted, exposures: Exposures) -> None:
        # Each year's Simulation has that year as its seed, and must share no draws with these.
        self.fitted, self.exposures, self.rng = fitted, exposures, np.random.default_rng(distribution.YEARS)
        self.errors = exposures.segments.set_index("segment").reindex(exposures.losses["segment"].unique())
        linked = {name for segment in fitted.severities for names in linked_series(fitted, segment) for name in names}
        self.economy = distribution.past_economies(fitted.base, linked) if linked else None
        self.lacks_economies = bool(linked) and not self.economy
        self.paths = self.rng.permutation(DRAWS) % (self.economy.paths - 1 if self.economy else 1)
        errors, shock = self.errors["lgd_error"].fillna(0).clip(0, _LARGEST_LGD_ERROR), self.rng.normal(size=DRAWS)
        self.lgd_errors = {segment: np.exp(error * shock - error**2 / 2) for segment, error in errors.items()}
        self.dispersions = self.errors["lgd_dispersion"].fillna(_ASSUMED_DISPERSION).clip(0, 1).to_dict()

    def write(self, outputs: Outputs) -> None:
        moves = {segment: self._moves(segment, loans) for segment, loans in by_segment(self.exposures.loans)}
        in_default = {
            segment: self._defaulted(segment, loans) for segment, loans in by_segment(self.exposures.defaulted)
        }
        if self.exposures.loans["segment"].isin(self._unmeasured).any():
            outputs.finding("tail_correlation_assumed")
        for year in range(distribution.YEARS):
            losses, view = (
                rows_of(self.exposures.losses, "horizon_months", 12 * year + 12),
                outputs.labelled(horizon_months=12 * year + 12),
            )
            base = rows_of(losses, "scenario", "base").set_index("segment")
            shocks = {
                segment: Shocks(defaults[self.paths, year], lgd[self.paths, year] * self.lgd_errors[segment])
                for segment, (defaults, lgd) in moves.items()
            }
            parts = list(Simulation(self._obligors(base), year, shocks).losses()) if moves else []
            performing = sum((loss for *_, loss in parts), np.zeros(DRAWS))
            for segment, change in in_default.items():
                parts.append(
                    (
                        segment,
                        None,
                        np.maximum(base["loss_on_defaulted"].to_dict()[segment] * self.lgd_errors[segment] + change, 0),
                    )
                )
            total = sum((loss for *_, loss in parts), np.zeros(DRAWS))
            table = summarised(total, LEVELS).assign(performing_loss=summarised(performing, LEVELS)["loss"])
            view.add("percentiles", table, model="history" if self.economy else "one_factor")
            by_scenario = (
                (losses["loss"] + losses["loss_on_defaulted"]).groupby(losses["scenario"]).sum(skipna=False).dropna()
            )
            view.add(
                "scenarios",
                (
                    {"scenario": name, "loss": loss, "percentile": np.mean(total <= loss)}
                    for name, loss in by_scenario.items()
                ),
            )
            for level in _TAILS:
                worst = np.argsort(total, kind="stable")[round(level * DRAWS) :]
                view.add(
                    "shares",
                    ({"segment": s, "obligor": o, "loss": loss[worst].mean()} for s, o, loss in parts),
                    percentile=level,
                )

    @property
    def _unmeasured(self) -> list[Hashable]:
        """The segments whose history is too short to show how far defaults come together."""
        is_long = (self.errors["years"] >= _FEWEST_YEARS) & (not self.lacks_economies)
        return [segment for segment, enough in is_long.items() if not (enough and segment in self.fitted.models)]

    def _moves(self, segment: Hashable, loans: pd.DataFrame) -> tuple[Floats, Floats]:
        if self.economy and segment in self.fitted.models:
            return distribution.multipliers(loans, column(loans, "ecl_12m"), self.fitted.models[segment], self.economy)
        still = np.ones((self.paths.max() + 1, distribution.YEARS))
        return still, still

    def _defaulted(self, segment: Hashable, loans: pd.DataFrame) -> Floats:
        """How far each draw's loss on the loans in default lies from their provision."""
        fitted, lgd = self.fitted, np.clip(np.nan_to_num(column(loans, "base_lgd"), nan=0.5), 0, 1)
        variance = self.dispersions[segment] * lgd * (1 - lgd) @ np.nan_to_num(column(loans, "balance")) ** 2
        change: Floats = self.rng.normal(0, np.sqrt(variance), DRAWS)
        if self.economy and fitted.severities.get(segment):
            moved = distribution.changes_in_default(
                loans, lgd, fitted.severities[segment], fitted.drivers, self.economy, fitted.characteristics
            )
            change += moved[self.paths, 0]
        return change

    def _obligors(self, base: pd.DataFrame) -> pd.DataFrame:
        """Each loan's chance is stretched to the horizon, and its loss scaled, to give its segment's totals."""
        loans = self.exposures.loans[["segment", "obligor", "pd_12m", "pd_lifetime", "ead", "lgd"]].fillna({"lgd": 0})
        of_segment = loans.groupby("segment")
        stretch = (loans["segment"].map(base["defaults"]).astype(float) / of_segment["pd_12m"].transform("sum")).fillna(
            1
        )
        chance = np.minimum(
            1 - (1 - loans["pd_12m"].clip(upper=1)) ** stretch, np.fmax(loans["pd_lifetime"], loans["pd_12m"])
        )
        loans = loans.assign(size=loans["ead"] * loans["lgd"], loss=chance * loans["ead"] * loans["lgd"])
        scale = (base["loss"] / loans.groupby("segment")["loss"].sum()).fillna(1)
        obligors = (
            loans.groupby(["segment", "obligor"], as_index=False)[["ead", "size", "loss"]].sum().query("size > 0")
        )
        segments = obligors["segment"]
        usual = (obligors.groupby("segment")["loss"].sum() / obligors.groupby("segment")["size"].sum()).clip(1e-6, 0.5)
        # The spread is of log odds, and Vasicek's model wants it on the normal's scale.
        spread = (self.errors[["shared_spread", "pd_error"]].reindex(usual.index) ** 2).sum(axis=1) ** 0.5
        on_normal = spread.clip(upper=1.5) * usual * (1 - usual) * np.sqrt(2 * np.pi) * np.exp(ndtri(usual) ** 2 / 2)
        least = _ASSUMED_CORRELATION * usual.index.isin(self._unmeasured)
        correlation = (on_normal**2 / (1 + on_normal**2)).clip(lower=least)
        return obligors.assign(
            pd=(obligors["loss"] / obligors["size"]).clip(0, 1),
            ead=obligors["ead"] * segments.map(scale).astype(float),
            lgd=obligors["size"] / obligors["ead"],
            correlation=segments.map(correlation),
            dispersion=segments.map(self.dispersions),
        )


def simulate_regulatory(obligors: pd.DataFrame) -> Outputs:
    """A year's loss on performing loans with the CRR's own PD, LGD, EAD and correlation, and nothing else."""
    outputs = Outputs()
    for portfolio, own in obligors.groupby("portfolio"):
        total = sum((loss for *_, loss in Simulation(own.assign(dispersion=0.0), 0).losses()), np.zeros(DRAWS))
        outputs.add("percentiles", summarised(total, LEVELS), portfolio=portfolio)
    return outputs
