"""The screen that shows how a file was read, with a menu over each column."""

import re
from html import unescape
from urllib.parse import urlencode

import pytest

from jobs.reading import Recipe
from jobs.store import counts, waiting_files
from tests.projects import bearer, make_project, send
from tests.service.pages.test_remedies import upload
from tests.service.pages.visitor import Visitor, link, words


@pytest.fixture
def crew(tmp_path, mid_season):
    return Visitor(make_project(tmp_path), "field")


def menus(page):
    """What each column's menu shows, by the column's name."""
    shown = {}
    for name, body in re.findall(r'aria-label="Meaning of the column ([^"]+)">(.*?)</select>', page.text, re.DOTALL):
        shown[unescape(name)] = unescape((re.search(r" selected>([^<]*)", body) or re.search(r'"">([^<]*)', body))[1])
    return shown


def choosing(address, *meanings, **more):
    return f"{address}?{urlencode({'afresh': 1, 'column': meanings, **more}, doseq=True)}"


def stored(crew):
    return counts.current(crew.project.db, "river")["count"].tolist()


def test_each_column_shows_what_it_was_taken_for_and_a_guess_says_so(crew):
    page = crew.get(upload(crew, "Quand,Vus,Temp\n2024-07-01,4,11.5\n2024-07-02,6,12\n"))
    assert menus(page) == {"Quand": "date", "Vus": "count", "Temp": "not used"}
    assert words(page).count("a guess") == 2 and "2024 July 1 July 2 10" in words(page)


@pytest.mark.parametrize(
    ("text", "meanings", "more"),
    [
        ("Date,Chinook,Coho\n2024-07-01,1,4\n", ["Coho=count"], {}),
        ("Date,Count,Expanded\n2024-07-01,1,4\n", ["Expanded=count"], {"count_column": "Count"}),
        ("Seen,Typed,N\n2024-07-01,2024-07-09,4\n", ["Seen=date", "N=count"], {}),
        ("2024-07-01,11.5,4\n", ["#1=date", "#3=count"], {}),
        ("A,B,C\n2024,183,4\n", ["A=year", "B=julian", "C=count"], {}),
        ("Date,Lot,N\n2024-07-01,a,4\n2024-07-01,b,9\n", ["N=count"], {"where": "Lot=a"}),
    ],
)
def test_an_ordinary_table_is_read_in_one_visit(crew, text, meanings, more):
    address = upload(crew, text)
    assert len(menus(crew.get(address))) == 3
    assert crew.post(choosing(address, *meanings, **more)).status_code == 303
    assert stored(crew) == [4] and str(counts.last_day(crew.project.db, "river")) == "2024-07-01"


def test_next_weeks_upload_is_read_as_before_and_can_be_changed(crew):
    crew.post(choosing(upload(crew, "Date,Chinook,Coho\n2024-07-01,1,4\n"), "Coho=count"))
    address = upload(crew, "Date,Chinook,Coho\n2024-07-02,2,5\n")
    assert menus(crew.get(address)) == {"Date": "date", "Chinook": "not used", "Coho": "count"}
    assert "different figures were read" in crew.read(choosing(address, "Chinook=count"))
    receipt = crew.post(address).location
    assert stored(crew) == [4, 5]
    saved = crew.get(link(crew.get(receipt), "Download how it was read")).text
    assert Recipe.from_toml(saved, "R").figures[0].column == "Coho"


def test_a_changed_file_from_the_api_waits_on_the_data_page(crew):
    def post(text):
        headers = bearer(crew.project, name=f"robot {len(text)}") | {"Content-Type": "text/csv"}
        return crew.client.post("/api/v1/stocks/river/counts", data=text, headers=headers)

    crew.post(choosing(upload(crew, "Date,Chinook,Coho\n2024-07-01,1,4\n"), "Coho=count"))
    assert post("Date,Chinook,Coho\n2024-07-02,2,5\n").status_code == 201
    assert post("Date,Kings,Silvers\n2024-07-03,3,6\n").status_code == 422
    assert post("Date,Kings,Silvers\n2024-07-04,3,70\n").status_code == 422
    address = link(crew.get("/stocks/river/imports"), "Open the file")
    assert Visitor(crew.project).get(address).status_code in (302, 401)
    assert menus(crew.get(address))["Silvers"] == "choose..."
    crew.post(choosing(address, "Silvers=count"))
    crew.post(link(crew.get("/stocks/river/imports"), "Open the file"), discard="")
    assert stored(crew) == [4, 5, 6] and waiting_files.listing(crew.project.db, "river") == []


def test_a_file_that_is_no_table_has_no_menus(crew):
    page = crew.get(upload(crew, "%PDF-1.4"))
    assert page.status_code == 422 and "not a table" in words(page) and menus(page) == {}


def test_a_log_that_left_out_a_day_is_answered_from_the_data_page(crew):
    log = "Date,Time,Length (cm)\n2024-07-01,06:00,55\n2024-07-0{},06:00,60\n2024-07-04,08:00,75\n"
    for day in (2, 3):
        send(crew.project, log.format(day), sender="unattended")
    address = link(crew.get("/stocks/river/imports"), "Open the file")
    crew.post(address.partition("?")[0] + link(crew.get(address), "Stored days that the file leaves out: remove"))
    assert sum(stored(crew)) == 3 and waiting_files.listing(crew.project.db, "river") == []
