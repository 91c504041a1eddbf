"""Books whose parameters are approved as a crisis begins, or in a calm."""

from datetime import date

import yaml

from tests.support.rmbs import rmbs_macro, rmbs_portfolio
from tests.support.workspaces import Marts, make_workspace
from warehouse.build import build
from warehouse.calibration.approve import approve
from warehouse.simulator import Bank, write_macro, write_tables

# The simulated crisis is at its worst in 2012-01.
APPROVED_AT, A_YEAR_LATER = date(2011, 1, 1), date(2012, 1, 1)
PARAMETER_MARTS = (
    "long_run_lgd",
    "in_default_curves",
    "in_default_curves_by_entity",
    "in_default_curves_by_grade",
    "projection_coefficients",
)


def banks_workspace(root, seeds, loans, **settings):
    """The portfolios `crisis N` and `calm N`. Each has its own economy."""
    portfolios, macro = {}, {}
    for seed in seeds:
        for kind in ("crisis", "calm"):
            name, patterns = f"{kind} {seed}", ("collateral", "resumed_payments", "maturities")
            bank = Bank(loans, seed, has_crisis=kind == "crisis", opens_mature=True, patterns=patterns)
            own = write_macro(bank, root / f"economy {name}" / "macro.csv")
            macro |= {f"{series} {name}": own[series] for series in ("house_prices", "unemployment")}
            macro[f"house_prices {name}"] |= {"worse": "down"}
            macro[f"unemployment {name}"] |= {"worse": "up"}
            series = {"collateral_index": f"house_prices {name}", "projection_series": f"unemployment {name}"}
            portfolios[name] = write_tables(bank, root / name, "parquet") | {"settings": series}
    common = {"discount": "contract", "grade_by": {"current_ltv": "auto"}, "projection_backtests": 1}
    return make_workspace(root, {"portfolios": portfolios, "macro": macro, "settings": common | settings})


def configure(workspace, change):
    """`change` edits the content of lgd.yml in place."""
    config = yaml.safe_load(workspace.config_file.read_text())
    change(config)
    make_workspace(workspace.root, config)


def real_drift(root):
    """Real mortgages in June 2008, under the calibration of a year before."""
    portfolio = rmbs_portfolio(discount="contract", collateral_index="house_prices", grade_by={"current_ltv": [0.8, 1]})
    workspace = make_workspace(root, {"portfolios": {"us_rmbs": portfolio}, "macro": rmbs_macro()})
    build(workspace, date(2007, 6, 1), ["in_default"])
    approve(workspace, "2007", "The committee")
    configure(workspace, lambda config: config.update(calibration="2007"))
    build(workspace, date(2008, 6, 1), ["in_default"])
    return Marts(workspace)("calibration_drift", segment="(all)").set_index("measure")
