"""What the agencies' codes, signs and placeholders mean."""

import gzip
import zipfile

import pandas as pd
import pytest

from tests.support.agencies import fannie_single_row, freddie_origination_row, freddie_row
from tests.support.workspaces import assert_same, built
from warehouse.simulator import Bank, write_freddie_mac

pytestmark = pytest.mark.long

WIDTHS = (23, 24, 25, 26, 30, 32, 35)
BANK = Bank(loans=1500, seed=3)
# The user guide's two examples: removal balance, accrued interest, costs, proceeds, other recoveries, loss.
GUIDE = (
    (96721.02, 32272.58, 15139.83, 37348.78, 27843.41, 78941.24),
    (125811.69, 13021.51, 21753.40, 99575.03, 1733.83, 59277.74),
)


def workout(loan, width, closing):
    """1000 in default from 2020-01, at 6%, closing a year later."""
    months = [freddie_row(width, {1: loan, 2: 202001 + n, 3: "1000.00", 4: 3 + n}) for n in range(12)]
    return [*months, freddie_row(width, {1: loan, 2: 202101, 4: "RA", 9: "09", 10: 202101, 27: 1000} | closing)]


def guide_rows(sign):
    return [
        freddie_row(
            32,
            {1: f"G{n}", 2: 202001, 9: "03", 27: debt, 28: interest, 17: sign * costs, 22: sign * loss}
            | {15: -sign * sale, 16: -sign * other},
        )
        for n, (debt, interest, costs, sale, other, loss) in enumerate(GUIDE)
    ]


def fannie_workout(loan, width, closing):
    months = [
        fannie_single_row(width, {2: loan, 3: f"{n:02d}2020", 12: "0.00" if n < 3 else "900.00", 40: f"{n + 2:02d}"})
        for n in range(1, 4)
    ]
    return [
        *months,
        fannie_single_row(width, {2: loan, 3: "042020", 12: "0.00", 40: "XX", 44: "09", 46: "900.00"} | closing),
    ]


def forgiven_workout(width):
    """Of 1000, 400 are forgiven in the second month, and each later row says so again."""
    rows = [{12: "1000.00"}, {12: "600.00", 64: "400.00"}, {12: "600.00", 64: "400.00"}]
    rows.append({12: "0.00", 44: "03", 46: "600.00", 53: "042020", 59: "300", 64: "400.00"})
    return [
        fannie_single_row(width, {2: "written", 3: f"{n:02d}2020", 40: "03"} | row) for n, row in enumerate(rows, 1)
    ]


@pytest.fixture(scope="module")
def marts(tmp_path_factory):
    root = tmp_path_factory.mktemp("agencies")
    old_sale = {15: 636, 17: -106, 22: -500, 28: 30}
    files = {f"width {w}": workout("F1", w, old_sale) for w in WIDTHS} | {
        "guide old": guide_rows(-1),
        "guide new": guide_rows(1),
        "guide both": [guide_rows(-1)[0], guide_rows(1)[1]],
        "quirks": [
            *workout("sale", 32, old_sale),
            *workout("refund", 32, {15: 424, 17: 106, 22: -470}),
            *workout("parts_only", 32, {15: 636, 18: -100, 20: -6, 22: -470}),
            *workout("nothing_back", 32, {15: 0, 17: -106, 22: -1106}),
            *workout("covered", 32, {15: "C", 17: -106, 22: 0, 28: 60}),
            *workout("covered_old", 32, {15: "C", 27: ""}),
            *workout("blank", 32, {}),
            *workout("letter_u", 32, {15: "U", 14: 50}),
            *workout("zeros", 32, {14: 0, 15: 0, 16: 0, 17: 0, 22: 0}),
            *workout("note_sale", 32, old_sale | {4: 15, 9: 15}),
            *workout("reperforming", 32, {4: 0, 9: 15}),
            *workout("defect", 32, {9: 96}),
            *workout("closes_later", 32, old_sale | {10: 202201}),
        ],
    }
    portfolios = {}
    for name, rows in files.items():
        (root / f"{name}.txt").write_text("\n".join(rows))
        portfolios[name] = {"format": "freddie_mac", "files": f"{name}.txt"}

    with zipfile.ZipFile(root / "quarter.zip", "w") as quarter:
        quarter.writestr("a", freddie_origination_row(31, {1: 9999, 25: "Y", 31: 9999}))
        quarter.writestr("b", "\n".join(files["width 35"]))
    with zipfile.ZipFile(root / "year.zip", "w") as year:
        year.write(root / "quarter.zip", "quarter.zip")
    portfolios["zipped"] = {"format": "freddie_mac", "files": "year.zip"}

    for width in (108, 110, 113):
        rows = [
            *fannie_workout(
                "sold", width, {52: "042020", 53: "012021", 54: "126.00", 57: "-20.00", 59: "536", 62: "100"}
            ),
            *fannie_workout("unsold", width, {52: "042020"}),
            *fannie_workout("unreported", width, {53: "062020"}),
        ]
        rows += forgiven_workout(width)
        (root / f"{width}.gz").write_bytes(gzip.compress("\n".join(reversed(rows)).encode()))
        portfolios[f"fannie {width}"] = {"format": "fannie_mae", "files": f"{width}.gz"}
    portfolios |= {signs: write_freddie_mac(BANK, root / signs, signs) for signs in ("old", "new")}
    return built(
        root,
        {"portfolios": portfolios, "settings": {"discount": "contract", "min_model_episodes": 10**6}},
        only=["survival"],
    )


@pytest.mark.parametrize("portfolio", [*(f"width {w}" for w in WIDTHS), "zipped"])
def test_every_freddie_mac_layout_gives_the_same_loss(marts, portfolio):
    assert marts.one("default_episodes", portfolio=portfolio)["realised_lgd"] == pytest.approx(1 - 530 / 1.06 / 1000)


@pytest.mark.parametrize("portfolio", ["guide old", "guide new", "guide both"])
def test_the_guides_examples_reconcile_to_the_cent(marts, portfolio):
    found = marts("loss_reconciliation", portfolio=portfolio)
    assert list(found["computed_loss"]) == list(found["reported_loss"]) == [78941.24, 59277.74]


@pytest.mark.parametrize(
    ("loan", "outcome", "lgd"),
    [
        ("refund", "liquidated", 0.5),
        ("parts_only", "liquidated", 0.5),
        ("note_sale", "liquidated", 0.5),
        ("nothing_back", "liquidated", 1.1),
        ("covered", "liquidated", 0),
        ("covered_old", "liquidated", 1 - 1 / 1.06),
        ("reperforming", "repaid", 1 - 1 / 1.06),
        ("closes_later", "liquidated", 1 - 0.5 / 1.06),
    ],
)
def test_freddie_mac_closings(marts, loan, outcome, lgd):
    episode = marts.one("default_episodes", portfolio="quirks", loan_id=loan)
    assert (episode["outcome"], episode["realised_lgd"]) == (outcome, pytest.approx(lgd))


def test_unknown_proceeds_are_no_total_loss(marts):
    episodes = marts("default_episodes", portfolio="quirks").set_index("loan_id")
    assert episodes.loc[episodes["realised_lgd"].isna(), "exclusion_reason"].to_dict() == {
        "blank": "unreported_proceeds",
        "defect": "removed",
        "letter_u": "unreported_proceeds",
        "zeros": "unreported_proceeds",
    }


def test_not_available_codes_are_no_driver_values(marts):
    drivers = marts("episode_drivers", portfolio="zipped").set_index("driver")
    assert pd.isna(drivers.loc["credit_score", "value"])
    assert (drivers.loc["ltv", "numeric_value"], drivers.loc["super_conforming", "value"]) == (80, "Y")


@pytest.mark.parametrize("width", [108, 110, 113])
def test_fannie_mae_foreclosures(marts, width):
    episodes = marts("default_episodes", portfolio=f"fannie {width}").set_index("loan_id")
    assert list(episodes["ead"]) == [1000] * 4  # Masked, so the original amount.
    assert episodes.loc["written", "realised_lgd"] == pytest.approx(1 - 0.3 / 1.06**0.25)
    assert episodes.loc["sold", "realised_lgd"] == pytest.approx(1 - (100 / 1.06 ** (2 / 12) + 500) / 1000)
    assert list(episodes.loc["unsold", ["outcome", "end_month", "is_stale"]]) == [
        "open",
        pd.Timestamp("2021-01"),
        False,
    ]
    assert episodes.loc["unreported", "exclusion_reason"] == "unreported_proceeds"


def test_a_simulated_bank_gives_the_same_lgd_under_old_and_new_signs(marts):
    old, new = (marts("default_episodes", portfolio=signs) for signs in ("old", "new"))
    assert_same(old, new, tolerance=1e-12)
    assert list(old["ead"]) == list(BANK.truth().sort_values(["loan_id", "episode_number"])["ead"])
    for signs in ("old", "new"):
        losses = marts("loss_reconciliation", portfolio=signs)
        assert len(losses) == (old["outcome"] == "liquidated").sum() > 100
        assert losses["is_reconciled"].all()
