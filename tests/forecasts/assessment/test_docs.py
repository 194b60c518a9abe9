import re
from dataclasses import fields, is_dataclass
from typing import get_args

from forecasts.assessment import assess_fence
from forecasts.assessment.base import settings
from jobs.rivers import load_river
from jobs.rivers.tables import TABLES
from tests import DOCS
from tests.forecasts.assessment.rivers import value

FOLDERS = (DOCS / "river-folders.md").read_text(encoding="utf-8")


def test_every_table_and_setting_is_documented():
    sections = [each for each in vars(settings).values() if isinstance(each, type) and is_dataclass(each)]
    keys = [key.name for each in sections if each not in (settings.Bounds, settings.Interval) for key in fields(each)]
    keys += [re.sub(r"(?<=age)\d", "N", name) for name in get_args(settings.ParameterName)]
    manual = FOLDERS + (DOCS / "methods" / "abundance.md").read_text(encoding="utf-8")
    assert [name for name in (*TABLES, *keys) if name not in manual] == []


def test_the_smallest_river_works_as_printed(tmp_path):
    for name, language in (("river.toml", "toml"), ("fence.csv", "csv")):
        (tmp_path / name).write_text(re.search(f"```{language}\n(.*?)```", FOLDERS, re.S)[1], encoding="utf-8")
    assert value(assess_fence(load_river(tmp_path)), "eggs", year=2025) == 288 * 400 + 171 * 7000
