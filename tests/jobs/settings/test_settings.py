import re
from importlib.resources import files

import pytest

from forecasts.core.messages import InputError
from jobs.settings import load_settings
from tests.projects import RIVER, make_project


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
        ("[schedule]\nupdate = 'mondays'", "schedule.update: 'mondays' is not a cron schedule"),
        ("timezone = 'Moncton'", "timezone is 'Moncton'"),
        ("[stocks.a]", "stocks.a.sites is missing"),
        ("[stocks.'../a'.sites.b]", "cannot be a folder's name"),
        ("[stocks.a.sites.b]\nkind = 'weir'", "one of: fence, trap, camp"),
        ("[stocks.a.sites.b]\nurl = 'file:///etc/hosts'", "must start with http"),
        ("[stocks.a.sites.b.read]\ncolour = 'red'", "stocks.a.sites.b.read: 'colour' is not a reading option"),
        (RIVER.replace("08-31", "08-32"), "stocks.river.season: '08-32'"),
        (RIVER + "[stocks.river.targets]\nlarge = -1", "targets.large must be a number of at least 0"),
        (RIVER + "[stocks.river.targets]\nlarge = nan", "targets.large must be a number"),
        (RIVER + "[stocks.river.targets]\non = 'eggs'\nlarge = 5", "eggs_per_fish needs a figure for 'large'"),
        (RIVER + "[stocks.river.targets]\ngrilse = 5", "'grilse', which is read as 'small'"),
        ("", "stocks is missing"),
        ("database = ", "not valid TOML"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, text, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        make_project(tmp_path, text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_settings_saved_by_notepad_load(tmp_path, encoding):
    (tmp_path / "s.toml").write_text(RIVER.replace("Test River", "Rivière"), encoding=encoding)
    assert load_settings(tmp_path / "s.toml").stock("river").name == "Rivière"


def test_settings_in_a_legacy_code_page_are_refused_by_line(tmp_path):
    (tmp_path / "s.toml").write_text(RIVER.replace("Test River", "Rivière"), encoding="cp1252")
    with pytest.raises(InputError, match="line 3 is not UTF-8"):
        load_settings(tmp_path / "s.toml")


def test_every_example_in_the_template_works(tmp_path):
    template = files("jobs.settings").joinpath("template.toml").read_text(encoding="utf-8")
    stock = make_project(tmp_path, re.sub(r"(?m)^# (?=\[|[\w-]+ = )", "", template)).settings.stock("my-river")
    assert stock.targets.by_class["large"] == 1363
