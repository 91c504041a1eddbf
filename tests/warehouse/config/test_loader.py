import pytest

from warehouse.config.loader import load_config
from warehouse.errors import LgdError
from warehouse.workspace import Workspace

PORTFOLIO = "portfolios:\n  p:\n    format: tables\n    loan_months: m.csv\n"


def load(tmp_path, text):
    (tmp_path / "lgd.yml").write_text(text)
    return load_config(tmp_path / "lgd.yml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("setings: {}", "line 1: unknown key `setings`. Did you mean `settings`"),
        (PORTFOLIO + "    cashflows: x", "line 5, portfolios.p: unknown key `cashflows`. Did you mean `cash_flows`"),
        (PORTFOLIO + "    columns: {loan_months: {balanse: x}}", "Did you mean `balance`"),
        ("portfolios: {p: {format: tables, loans: l.csv}}", "give `loan_months`"),
        (PORTFOLIO + "    files: x", "takes no `files`"),
        (PORTFOLIO + "    loan_months: again", "line 5: the key `loan_months` is given twice"),
        (PORTFOLIO + "settings: {discount: reference}", "needs a series `reference_rate`"),
        (PORTFOLIO + "settings: {input_floors: true}", "needs `exposure_class`"),
        ("settings:\n  discount: 5", "line 2, settings.discount: 5 is not a fraction. For 5%, write 0.05"),
        ("settings: {max_workout_months: 0}", "greater than or equal to 1"),
        ("settings: {downturn_window: [2010-01, 2009-01]}", "later than"),
        ("as_of: 2024-13", "YYYY-MM"),
        ("macro: {spread: {difference: [a, b]}}", "'a' is no series"),
        ("portfolios: [", "line 1"),
        ("- a list", "expected `key: value` pairs"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(LgdError, match=f"^lgd.yml.*{message}"):
        load(tmp_path, text)


def test_a_portfolio_overrides_only_the_settings_that_it_names(tmp_path):
    config = load(tmp_path, PORTFOLIO + "    settings: {rules: eba}\nsettings: {rules: study, max_workout_months: 60}")
    assert (config.settings_of("p").rules, config.settings_of("p").max_workout_months) == ("eba", 60)


def test_codes_that_yaml_would_convert_stay_text(tmp_path):
    config = load(tmp_path, PORTFOLIO + "    values: {closure: {NO: null, 01: repaid, 1.10: removed}}")
    assert config.portfolios["p"].values["closure"] == {"NO": None, "01": "repaid", "1.10": "removed"}


def test_the_template_is_valid_with_its_examples_switched_on(tmp_path):
    text = Workspace.create(tmp_path).config_file.read_text().replace("\n  # ", "\n  ").replace("\n  #\n", "\n")
    assert list(load(tmp_path, text).portfolios) == ["retail", "agency"]


def aliases(count, width):
    return "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * width}]\n" for n in range(count))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("as_of: 2024-01\nsettings: " + "[" * 5000 + "]" * 5000, "line 2: it is nested over 30 levels"),
        ("".join(" " * depth + "a:\n" for depth in range(2000)), "line 31: it is nested"),
        ("settings: &loop {discount: *loop}", "line 1: it is nested"),
        (aliases(2000, 1), "line 30: it is nested"),
        (aliases(12, 10), "line 7: it expands"),
        ("as_of: !!int soon", "line 1: the value does not fit its tag"),
        ("as_of: !!map soon", "line 1: expected a mapping"),
    ],
    ids=["brackets", "indents", "loop", "chain", "explosion", "number tag", "mapping tag"],
)
def test_yaml_that_no_setting_needs_is_refused_at_its_line(tmp_path, text, message):
    with pytest.raises(LgdError, match=f"^lgd.yml, {message}"):
        load(tmp_path, text)


def test_an_alias_repeats_a_section(tmp_path):
    config = load(tmp_path, "portfolios: {a: &book {format: tables, defaults: d.csv}, b: *book}")
    assert config.portfolios["b"].defaults.file == ["d.csv"]
