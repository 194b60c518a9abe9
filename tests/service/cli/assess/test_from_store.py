"""`assess --from-store`, on simulated counts."""

import json
from datetime import date, timedelta
from math import exp

import pytest

from tests.forecasts.assessment.rivers import runcast

SETTINGS = """
[stocks.river]
season = ["06-01", "08-31"]
release_mortality = 0.03
[stocks.river.sites.fence]
[stocks.river.fisheries.nets]
location = "below"
"""
RIVER = """
[fence]
fishing_above = 1
redds_above = 1
[angling]
exploitation_rate = 0.2
"""
SMALL = [round(40 * exp(-(((day - 45) / 14) ** 2))) for day in range(92)]
LARGE = [fish // 2 for fish in SMALL]
REMOVALS = """date,fishery,size_class,kept,released
2020-07-20,Anglers,small,100,0
2020-08-25,Anglers,large,0,100
2020-07-20,First Nation,large,20,0
2020-07-01,nets,small,50,0
"""


def season(year, days=range(92)):
    return "".join(f"{date(year, 6, 1) + timedelta(day)},{SMALL[day]},{LARGE[day]}\n" for day in days)


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runcast.toml").write_text(SETTINGS)
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "river.toml").write_text(RIVER)

    def send(text):
        (tmp_path / "file.csv").write_text(text if text.startswith("date") else "date,small,large\n" + text)
        assert runcast("import", "file.csv", "--stock", "river").exit_code == 0

    send("".join(map(season, range(2015, 2020))))
    return send


class Assessed:
    def __init__(self, method="fence", *options):
        found = json.loads(runcast("assess", method, "tables", "--from-store", "river", "--json", *options).stdout)
        self.rows = {(row["quantity"], row["year"], row["size_class"]): row for row in found["estimates"]}
        self.notes, self.warnings = " ".join(found["notes"]), " ".join(found["warnings"])

    def of(self, quantity, size, year=2020):
        return self.rows.get((quantity, year, size), {}).get("estimate")


def test_a_folder_with_no_tables_is_assessed_from_the_store(store):
    store(season(2020))
    store(REMOVALS)
    result = Assessed()
    assert result.of("returns", "small") == sum(SMALL) + 50
    assert (result.of("spawners", "small"), result.of("spawners", "large")) == (sum(SMALL) - 100, sum(LARGE) - 23)
    assert "fence counts of 2015-2020 are from the store: river, fence" in result.notes
    assert "first_nations removals of 2020 are from the store. They were reported by 'First Nation'" in result.notes
    assert "stored" not in result.warnings and "mortality" not in result.warnings


def test_the_angling_method_takes_the_same_removals(store):
    store(REMOVALS)
    result = Assessed("angling")
    assert (result.of("returns", "small"), result.of("spawners", "large")) == (550, 477)


def test_a_short_gap_is_estimated_with_its_error(store):
    store(season(2020, [*range(40), *range(43, 92)]))
    result = Assessed()
    assert result.of("returns", "small") == pytest.approx(sum(SMALL), rel=0.02)
    assert result.rows["returns", 2020, "small"]["se"] > 0
    assert "2020 is incomplete" in result.warnings and "fence_adjusted" not in result.warnings


def test_a_count_that_stopped_halfway_is_not_a_small_run(store):
    store(season(2020, range(45)))
    result = Assessed()
    assert result.of("returns", "small") is None
    assert "Too much of the run was missed" in result.warnings


def test_a_count_in_question_is_left_out_and_named(store):
    store(season(2020).replace(f"2020-07-16,{SMALL[45]},", "2020-07-16,4000,"))
    result = Assessed()
    assert result.of("returns", "small") == pytest.approx(sum(SMALL), rel=0.02)
    assert "The stored count of 2020 is in doubt. Question 1" in result.warnings
    runcast("answer", 1, "confirm")
    assert Assessed().of("returns", "small") == sum(SMALL) - SMALL[45] + 4000


def test_a_season_under_way_is_left_out(store, tmp_path):
    (tmp_path / "runcast.toml").write_text(SETTINGS.replace("season =", "simulated = true\nseason ="))
    store(season(2020, range(60)))
    store(REMOVALS)
    result = Assessed()
    assert result.of("returns", "small") is None
    assert "2020 is not over" in result.warnings and "simulated" in result.warnings
    store(season(2020, range(60, 85)))
    assert Assessed().of("fence_count", "small") == sum(SMALL)


def test_the_folders_own_figures_stand(store, tmp_path):
    (tmp_path / "tables" / "fence.csv").write_text("year,small,large\n2019,700,300\n")
    result = Assessed()
    assert (result.of("returns", "small", 2019), result.of("returns", "small", 2018)) == (700, sum(SMALL))
    assert "For 2019, the store differs from fence.csv" in result.warnings
    assert "2015-2018 are from the store" in result.notes


def test_a_fishery_of_no_known_kind_is_never_dropped(store, tmp_path):
    store("date,fishery,kept\n2019-07-01,Pool 7,90\n")
    assert 'fisheries = { "Pool 7" = "KIND" }' in runcast("assess", "fence", "tables", "--from-store", "river").stderr
    (tmp_path / "tables" / "river.toml").write_text(RIVER + '[store]\nfisheries = { "pool 7" = "broodstock" }')
    result = Assessed()
    assert result.of("spawners", "all", 2019) == pytest.approx(sum(SMALL) + sum(LARGE) - 90)
    assert "by the size composition of the fence count" in result.warnings and "stop on 2019-07-01" in result.warnings


def test_two_release_mortalities_are_named(store, tmp_path):
    (tmp_path / "runcast.toml").write_text(SETTINGS.replace("release_mortality = 0.03", ""))
    assert "release mortality of 0.03, but the stock's advice uses 0.06" in Assessed().warnings


def test_a_lone_season_that_ended_among_fish_says_so(store):
    runcast("undo", 1)
    store(season(2020, range(50)))
    assert "treated as complete, but it ended on 2020-07-20" in Assessed().warnings


def test_an_index_is_the_rivers_fence_only_if_it_is_named(store, tmp_path):
    (tmp_path / "runcast.toml").write_text(SETTINGS.replace("sites.fence]", 'sites.fence]\nrole = "index"'))
    assert "has no census" in runcast("assess", "fence", "tables", "--from-store", "river").stderr
    (tmp_path / "tables" / "river.toml").write_text(RIVER + '[store]\nsite = "fence"')
    assert Assessed().of("returns", "small", 2019) == sum(SMALL)
