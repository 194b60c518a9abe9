import json
import re
import traceback
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path

import pytest

from forecasts.core.messages import InputError
from jobs.settings import parse_settings
from tests.projects import RIVER, make_project

NOWHERE = Path("nowhere/runcast.toml")


def test_only_a_stocks_sites_are_needed(tmp_path):
    settings = make_project(tmp_path, "[stocks.a.sites.b]").settings
    assert settings.database == tmp_path / "runcast.db"
    assert settings.stock("a").sites["b"].site.role == "census"


def test_traps_and_camps_are_indices_unless_told_otherwise(tmp_path):
    text = '[stocks.a.sites]\nt = {kind="trap"}\nc = {kind="camp"}\nall = {kind="trap", role="census"}'
    sites = make_project(tmp_path, text).settings.stock("a").sites
    assert [site.site.role for site in sites.values()] == ["index", "index", "census"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("databse = 'x'", "databse is not a setting. Did you mean 'database'?"),
        (RIVER + "colour = 1", "stocks.river.sites.fence.colour is not a setting"),
        ("[schedule]\nweekly = '* * * * *'", "schedule.weekly is not a setting"),
        ("[schedule]\nupdate = 'mondays'", "schedule.update: 'mondays' is not a valid cron schedule"),
        ("timezone = 'Moncton'", "timezone must be a time zone such as America/Moncton, not 'Moncton'."),
        ("[stocks.a]", "stocks.a.sites is missing"),
        ("[stocks.'../a'.sites.b]", "is not a valid id"),
        ("[stocks.a.sites.b]\nkind = 'weir'", "kind must be 'fence', 'trap' or 'camp', not 'weir'."),
        ("[stocks.a.sites.b]\nurl = 'file:///etc/hosts'", "b.url must be an address that starts with http"),
        ("[stocks.a.sites.b.read]\nsheat = 'a'", "b.read.sheat is not a setting. Did you mean 'sheet'?"),
        ("[stocks.a.sites.b.read]\nyear = 24", "stocks.a.sites.b.read: The reading option year cannot be '24'."),
        ("[stocks.a.sites.b]\nid = 'c'", "stocks.a.sites.b.id is not a setting"),
        (
            "[stocks.a.sites.b]\nsilent_after = 2.5",
            "silent_after must be a whole number of days from 1 to 366",
        ),
        ("public = 'true'", "public must be true or false, not 'true'."),
        ("notify = ['json://a', { language = 'fr' }]", "notify[2].url is missing."),
        ("stocks = 3", "stocks must be a table, not 3."),
        (RIVER.replace("08-31", "08-32"), "stocks.river.season: '08-32'"),
        (RIVER + "[stocks.river.targets]\nlarge = -1", "targets.large must be a number, zero or more, not -1."),
        (RIVER + "[stocks.river.targets]\nlarge = nan", "targets.large must be a number"),
        (RIVER + "[stocks.river.targets]\non = 'eggs'\nlarge = 5", "eggs_per_fish needs a figure for 'large'"),
        (RIVER + "[stocks.river.targets]\ngrilse = 5", "the size class 'grilse' is 'small'"),
        ("people = [{ email = 'a@b.org,c@d.org' }]", "people[1].email must be a single e-mail address"),
        ("database = ", "not valid TOML"),
    ],
)
def test_a_bad_setting_is_named(text, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        parse_settings(text, NOWHERE)


@pytest.mark.parametrize("key", ["notify = '{}'", "notify = ['{}']", "url = '{}'", "stocks.a.sites.b.url = '{}'"])
def test_an_error_never_repeats_an_address(key):
    with pytest.raises(InputError, match="must be") as raised:
        parse_settings(key.format("mailto:/me:hunter2@example.org"), NOWHERE)
    assert "hunter2" not in "".join(traceback.format_exception(raised.value, limit=0))


def test_a_stock_adds_to_the_recipients_and_overrides_the_rules_above_it():
    text = """notify = "json://all"
    alerts = { margin = 0.1, off = "bulletin" }
    [stocks.a]
    language = "fr"
    notify = ["json://own", { url = "json://guest", language = "en" }]
    alerts = { off = [], exceeds_target = [0.9, 0.1] }
    sites.b = {}"""
    stock = parse_settings(text, NOWHERE).stock("a")
    assert [(recipient.url[7:], recipient.language) for recipient in stock.notify] == [
        ("all", "en"),
        ("own", "fr"),
        ("guest", "en"),
    ]
    assert (stock.alerts.margin, stock.alerts.off, stock.alerts.levels["exceeds_target"]) == (0.1, (), (0.1, 0.9))


def test_the_schedule_runs_in_the_services_time_zone():
    settings = parse_settings("timezone = 'America/Moncton'\n[stocks.a.sites.b]", NOWHERE)
    assert settings.schedule.sites.after(datetime(2024, 7, 1, tzinfo=UTC)) == datetime(2024, 7, 1, 11, tzinfo=UTC)


def test_a_whole_number_stays_whole():
    """The API and the stored forecasts give targets as they were written."""
    stock = parse_settings("[stocks.a]\nsites.b = {}\ntargets = { small = 690, large = 7.5 }", NOWHERE).stock("a")
    assert json.dumps(stock.targets.by_class) == '{"small": 690, "large": 7.5}'


def test_every_example_in_the_template_works(tmp_path):
    template = files("jobs.settings").joinpath("template.toml").read_text(encoding="utf-8")
    stock = make_project(tmp_path, re.sub(r"(?m)^# (?=\[|[\w-]+ = )", "", template)).settings.stock("my-river")
    assert stock.targets.by_class["large"] == 1363
