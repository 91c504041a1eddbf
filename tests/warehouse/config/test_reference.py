"""What follows from the declarations of keys and input columns."""

import csv
import json
import re

import jsonschema
import pytest
import yaml

from docs.tables import PAGES, refreshed
from tests.support.guides import code_blocks
from tests.support.workspaces import ROOT
from warehouse.cli import main
from warehouse.config.settings import Settings
from warehouse.core.input_tables import INPUT_TABLES
from warehouse.landing.flatten import flat_row

EXAMPLES = [
    path.read_text() for folder in ("tests/cases", "examples") for path in sorted((ROOT / folder).rglob("lgd.yml"))
]
OF_LGD_YML = [page for page in (ROOT / "README.md", *PAGES) if page.name != "dbt-project.md"]
EXAMPLES += [block for page in OF_LGD_YML for block in code_blocks(page, "yaml")]


@pytest.fixture(scope="module")
def new(tmp_path_factory):
    root = tmp_path_factory.mktemp("new")
    assert main(["init", str(root)]) == 0
    return root


@pytest.fixture(scope="module")
def schema(new):
    [name] = re.findall(r"^# yaml-language-server: \$schema=(.+)", (new / "lgd.yml").read_text())
    described = json.loads((new / name).read_text())
    jsonschema.Draft202012Validator.check_schema(described)
    return described


def validate(text, schema):
    """As an editor reads it. `jsonschema.validate` would check the schema itself again each time."""
    jsonschema.Draft202012Validator(schema).validate(json.loads(json.dumps(yaml.safe_load(text), default=str)))


def test_the_schema_accepts_the_template_the_cases_and_the_manuals_examples(new, schema):
    template = (new / "lgd.yml").read_text()
    short_forms = "stress: {rate: r, variables: {u: diff}, threshold: u, since: 2007, exclude: [2020, 2021Q1]}"
    for text in (template, template.replace("\n  # ", "\n  "), short_forms, *EXAMPLES):
        validate(text, schema)


@pytest.mark.parametrize(
    "text",
    [
        "setings: {}",
        "settings: {frequency: weekly}",
        "settings: {cure_months: 0}",
        "settings: {margin_a: -0.1}",
        "portfolios: {p: {loan_months: m.csv}}",
        "portfolios: {p: {format: tables, settings: {materiality: {absolut: 1}}}}",
    ],
)
def test_the_schema_refuses_mistakes(schema, text):
    with pytest.raises(jsonschema.ValidationError):
        validate(text, schema)


def test_every_key_is_described(schema):
    sections = [schema, *schema["$defs"].values()]
    assert [key for part in sections for key, field in part["properties"].items() if "description" not in field] == []


def test_the_template_shows_every_setting_at_its_default(new):
    shown = yaml.safe_load((new / "lgd.yml").read_text().replace("\n  # ", "\n  "))["settings"]
    assert set(shown) == set(Settings.model_fields)
    assert Settings.model_validate(shown).model_dump() == Settings().model_dump()


def test_a_workspace_can_have_its_schema_again(tmp_path, schema):
    (tmp_path / "lgd.yml").touch()
    assert main(["schema", "-w", str(tmp_path)]) == 0
    assert json.loads((tmp_path / "lgd.schema.json").read_text()) == schema


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_tables_are_current(page):
    assert refreshed(page.read_text()) == page.read_text(), "Run `make docs`."


def test_settings_become_columns():
    row = flat_row(Settings.model_validate({"discount": "0.04", "mai_window": ["2010-01", "2010-06"]}))
    assert (row["discount"], row["discount_number"], row["mai_window_to"].month) == (None, 0.04, 6)
    assert (row["materiality_absolute"], row["macro_drivers"]) == (100, [])


def test_what_answers_a_warning_is_a_real_key_column_or_code(schema):
    known = {key for part in (schema, *schema["$defs"].values()) for key in part["properties"]}
    known |= {name for columns in INPUT_TABLES.values() for column in columns for name in (column.name, *column.codes)}
    with (ROOT / "seeds/messages.csv").open() as file:
        # A warning that only tells of an event, such as a changed method, has no answer.
        warnings = [row for row in csv.DictReader(file) if row["severity"] == "warning" and row["answered_by"]]
    assert {name for row in warnings for name in row["answered_by"].split(", ")} <= known
