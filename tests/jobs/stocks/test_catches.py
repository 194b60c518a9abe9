from jobs.stocks.catches import catch_per_rod_day, catches
from jobs.stocks.state import StockState
from tests.jobs.harvest.stocks import FOOD, remove, river
from tests.projects import RIVER, make_project, send

CAMPS = RIVER + '[stocks.river.sites.a]\nkind = "camp"\n[stocks.river.sites.b]\nkind = "camp"\n'


def test_catches_are_added_by_season_under_the_fisherys_id(tmp_path):
    project = make_project(tmp_path, RIVER + FOOD)
    remove(project, "2023-07-01,food,all,10,", "2023-07-08,FOOD FISHERY,all,5,", "2024-07-01,food,all,0,")
    remove(project, "2023-07-01,rods,all,0,40")
    state = StockState.load(project, river(project))
    assert catches(state, "kept") == {("food", "all"): {2023: 15, 2024: 0}}
    assert catches(state, "released") == {("rods", "all"): {2023: 40}}


def test_a_reports_rod_days_count_once_and_a_catch_without_them_not_at_all(tmp_path):
    project = make_project(tmp_path, CAMPS)
    rows = [
        *("2023-07-01,a,small,6,10", "2023-07-01,a,large,2,10", "2023-07-02,a,small,4,30", "2023-07-03,a,small,9,"),
        "2023-07-01,b,small,5,10",
    ]
    send(project, "date,site,size_class,count,effort\n" + "\n".join(rows))
    state = StockState.load(project, river(project))
    assert catch_per_rod_day(state, ["a"], "small") == {2023: 10 / 40}
    assert catch_per_rod_day(state, ["a"], "all") == {2023: 12 / 40}
    assert catch_per_rod_day(state, ["a", "b"], "small") == {2023: 15 / 50}
    assert catch_per_rod_day(state, ["a", "b"], "large") == {2023: 2 / 40}
    assert catch_per_rod_day(state, ["b"], "large") == catch_per_rod_day(state, ["fence"], "all") == {}
