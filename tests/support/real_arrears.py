"""A workspace that forecasts the real arrears series of four countries."""

from tests.support.workspaces import SHARED

SERIES = {
    "us_all_loans": ("us/DRALACBS.csv", None),
    "us_business": ("us/DRBLACBS.csv", None),
    "us_credit_cards": ("us/DRCCLACBS.csv", None),
    "us_consumer": ("us/DRCLACBS.csv", None),
    "us_mortgages": ("us/DRSFRMACBS.csv", None),
    "spain": ("spain/be0403.csv", "D_BEEA2020"),
    "brazil": ("brazil/bcb_21084.csv", None),
    "peru": ("peru/bcrp_PN07746EM_crudo.csv", None),
}
PREDICTORS = {
    "us": {"unemployment": ("us/UNRATE.csv", None), "short_rate": ("us/TB3MS.csv", None)},
    "spain": {"unemployment": ("spain/LRHUTTTTESM156S.csv", None)},
    "brazil": {"inflation": ("brazil/bcb_433.csv", None), "policy_rate": ("brazil/bcb_4390.csv", None)},
    "peru": {
        "policy_rate": ("peru/Mensuales-20260725-161706.csv", None),
        "unemployment": ("peru/macro_2018_2025_rounded_extract.csv", "desempleo_lima"),
    },
}


def arrears_config(country):
    targets = {name: source for name, source in SERIES.items() if name.startswith(country)}
    sources = (targets | PREDICTORS[country]).items()
    macro = {
        name: {"file": str(SHARED / "data/macro" / file), "column": column, "unit": "percent"}
        for name, (file, column) in sources
    }
    return {"macro": macro, "forecasts": {"targets": list(targets)}}
