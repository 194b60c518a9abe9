"""The pages of settings list every key, and their examples load."""

import re
from pathlib import Path

import pytest

from forecasts.assessment import assess_fence
from forecasts.assessment.base.settings import PARAMETERS, RiverSettings
from forecasts.core.keys import keys_of
from jobs.rivers import load_river
from jobs.rivers.tables import TABLES
from jobs.settings import Settings, parse_settings
from jobs.settings.toml import validate
from tests import DOCS
from tests.forecasts.assessment.rivers import value
from tools.keys import tables

SETTINGS, FOLDERS = ((DOCS / "reference" / name).read_text("utf-8") for name in ("settings.md", "river-folders.md"))


def examples(page, language="toml"):
    return re.findall(f"```{language}\n(.*?)```", page, re.S)


@pytest.mark.parametrize(("schema", "page"), [(Settings, SETTINGS), (RiverSettings, FOLDERS)], ids=["runcast", "river"])
def test_every_key_is_listed_with_its_description(schema, page):
    declared = [(name, key.metadata["description"]) for table in tables(schema) for name, key in keys_of(table).items()]
    flowed = " ".join(page.split())
    assert [name for name, text in declared if not text or f"{name}`: {text}" not in flowed] == []


def test_every_table_and_parameter_of_a_river_is_listed():
    names = [*TABLES, *(re.sub(r"(?<=age)\d", "N", name) for name in PARAMETERS)]
    assert [name for name in names if f"`{name}`" not in FOLDERS] == []


def test_the_examples_of_settings_load_together():
    stock = parse_settings("".join(examples(SETTINGS)), Path("runcast.toml")).stock("nepisiguit")
    assert (stock.fisheries["first-nation"].steps_for("large")[0].target, stock.alerts.off) == (500, ("bulletin",))


def test_the_example_variant_keeps_what_it_does_not_state():
    settings = "".join(examples(FOLDERS.partition("## The abundance model")[2]))
    variant = validate(settings, RiverSettings, Path("river.toml")).abundance.variants["varying"]
    assert (variant.catch.year_effects, variant.age1.curve) == (True, "flat")


def test_the_smallest_river_works_as_printed(tmp_path):
    for name, language in (("river.toml", "toml"), ("fence.csv", "csv")):
        (tmp_path / name).write_text(examples(FOLDERS, language)[0], encoding="utf-8")
    assert value(assess_fence(load_river(tmp_path)), "eggs", year=2025) == 288 * 400 + 171 * 7000
