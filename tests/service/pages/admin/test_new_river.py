import csv
import re
import tomllib
from html import unescape

import pytest

from jobs.store import counts, imports
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.admin.forms import OpenForm, upload_river
from tests.service.pages.visitor import Visitor

EMPTY = "# No river yet.\n"


@pytest.fixture
def admin(tmp_path, mid_season):
    return Visitor(make_project(tmp_path, EMPTY), "admin")


def stocks(admin):
    return tomllib.loads(admin.project.settings.path.read_text()).get("stocks", {})


def is_untouched(admin):
    project = admin.project
    return (project.settings.path.read_text(), imports.latest(project.db), list(project.settings.inbox.glob("*"))) == (
        EMPTY,
        [],
        [],
    )


def test_a_plain_file_needs_only_a_target_and_ends_on_the_forecast_with_its_record(admin):
    form = OpenForm(
        admin, upload_river(admin, simulated_counts(sizes={"large": 300, "small": 900}).encode(), "simulated-brook.csv")
    )
    assert "Each line is one of 15 seasons, from 2010 to 2024" in form.text
    assert is_untouched(admin)
    page = admin.read(form.save({"targets.large": "250"}))
    assert re.search(
        r"Simulated.*Target: 250 spawners.*Track record.*June \d+ \d+% \d+% 1\d.*The 2024 run is forecast at", page
    )
    assert stocks(admin) == {
        "simulated-brook": {
            "name": "Simulated Brook",
            "season": ["05-18", "09-15"],
            "size_classes": ["large", "small"],
            "simulated": True,
            "sites": {"site": {"name": "Counting site", "kind": "fence"}},
            "targets": {"large": 250, "on": "spawners"},
        }
    }


def test_a_second_click_adds_no_second_river_and_a_name_is_used_once(admin):
    form = OpenForm(admin, upload_river(admin, simulated_counts().encode()))
    assert form.save() == form.save()
    assert OpenForm(admin, upload_river(admin, simulated_counts().encode())).send().invalid == ["name"]
    assert list(stocks(admin)) == ["counts"]


def test_the_allier_must_say_what_its_absent_days_mean_and_whether_its_banks_add_up(admin, shared):
    form = OpenForm(admin, upload_river(admin, shared("counts/allier-vichy.csv").read_bytes(), "allier.csv"))
    right, left = "sites.vichy-right-bank", "sites.vichy-left-bank"
    answers = {f"{right}.absent_days": "zero", f"{left}.sees": "census", f"{left}.absent_days": "zero"}
    assert (form.send().invalid, is_untouched(admin)) == (list(answers), True)
    page = admin.read(form.save(answers | {"targets.all": "500"}))
    assert ("Track record" in page, "did no fish pass" in page, "862" in page) == (True, False, True)


def test_a_site_that_sees_the_same_fish_is_not_added(admin):
    rows = [line.replace("all", site) for line in simulated_counts().split()[1:] for site in ("Weir", "Falls")]
    form = OpenForm(admin, upload_river(admin, "\n".join(["date,site,count", *rows]).encode()))
    form.save({"sites.falls.sees": "upstream of weir", "sites.falls.name": "Upper falls"})
    falls = {"name": "Upper falls", "kind": "fence", "upstream_of": "weir", "also_called": ["Falls"]}
    assert stocks(admin)["counts"]["sites"]["falls"] == falls


def test_the_readers_question_takes_one_click_and_is_not_asked_of_next_weeks_file(admin):
    header = "date,site,chinook,chum\n"
    address = upload_river(admin, f"{header}2024-07-01,A,3,40\n2024-07-01,B,5,7\n2024-07-02,A,6,1\n".encode())
    asked = admin.get(address)
    assert (asked.status_code, "A question about counts.csv" in asked.text) == (422, True)
    form = OpenForm(admin, address + re.search(r'href="(\?[^"]+)">chum<', asked.text)[1])
    assert "fewer than three earlier seasons" in form.text
    assert "There is no forecast" in admin.read(form.save({"sites.b.sees": "census"}))
    assert send(admin.project, f"{header}2024-07-03,B,1,22\n", stock="counts").rows["count"].tolist() == [22]


def test_a_year_that_was_given_for_one_file_is_not_kept_for_the_next(admin):
    OpenForm(admin, upload_river(admin, b"date,count\nJuly 1,3\nJuly 2,4\n") + "?year=2024").save()
    assert "read" not in stocks(admin)["counts"]["sites"]["site"]


def test_annual_returns_alone_give_a_pre_season_forecast(admin):
    table = "year,returns\n" + "".join(f"{year},{900 + 37 * (year % 7)}\n" for year in range(2010, 2024))
    assert "The 2024 run is forecast" in admin.read(OpenForm(admin, upload_river(admin, table.encode())).save())


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (b"", "empty"),
        (b"date,flow\n2024-07-01,3.5\n", "upload a file of its counts"),
        (b"date,site,count\n2024-07-01,${HOME},3\n", "cannot hold a web address"),
        (b"date,size_class,count\n2024-07-01,json://x,3\n", "cannot hold a web address"),
    ],
)
def test_a_file_that_makes_no_river_is_refused(admin, data, says):
    assert says in admin.read(upload_river(admin, data), 422)
    assert is_untouched(admin)


def test_a_file_that_the_store_refuses_leaves_nothing(admin):
    data = b"date,site,count\n2024-07-01,A,3\n2024-07-02,,4\n2024-07-02,B,4\n"
    form = OpenForm(admin, upload_river(admin, data))
    refused = form.send({name: "census" for name in form.names if name.endswith(".sees")})
    assert (refused.status, "does not say which site" in refused.text, is_untouched(admin)) == (422, True, True)


def test_a_sites_name_in_a_file_is_neither_a_path_nor_toml(admin, tmp_path):
    OpenForm(admin, upload_river(admin, b'date,site,count\n2024-07-01,"../x"" ] url = ""y",3\n', "../../a.csv")).save()
    assert stocks(admin)["a"]["sites"] == {"x-url-y": {"name": '../x" ] url = "y', "kind": "fence"}}
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.glob("inbox/*/*")] == ["inbox/a/x-url-y"]


def test_a_new_river_takes_neither_the_data_nor_the_tokens_of_an_old_one(tmp_path):
    send(make_project(tmp_path, RIVER), "date,count\n2020-07-01,3")
    admin = Visitor(make_project(tmp_path, EMPTY), "admin")
    admin.token("field", ["river-2"])
    OpenForm(admin, upload_river(admin, b"date,count\n2024-07-01,5", "river.csv")).save()
    assert list(stocks(admin)) == ["river-3"]


@pytest.mark.parametrize(
    "name",
    [
        *("adfg-feed.json", "date-in-parts.csv", "day-and-year.csv", "species-across.csv"),
        *("title-rows.xlsx", "weekly-subtotals.csv", "years-across.csv"),
    ],
)
def test_each_agencys_file_makes_a_river_with_all_its_fish(admin, shared, name):
    with shared("files/expected.csv").open() as table:
        expected = next(row for row in csv.DictReader(table) if row["file"] == name)
    address = upload_river(admin, shared(f"files/{name}").read_bytes(), name)
    if (asked := admin.get(address)).status_code == 422:
        wanted = re.split("[ =]", expected["options"])[-1]
        address += unescape(re.search(rf'href="(\?[^"]+)">{wanted}<', asked.text)[1])
    form = OpenForm(admin, address)
    answers = {
        field: "census" if field.endswith("sees") else "missing"
        for field in form.names
        if form.values.get(field) == "" and field.startswith("sites.")
    }
    assert "The river has been added" in admin.read(form.save(answers))
    stored = counts.current(admin.project.db, next(iter(stocks(admin))))
    assert stored["count"].sum() == pytest.approx(float(expected["total"]))
