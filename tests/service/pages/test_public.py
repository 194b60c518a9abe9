"""The public page. The counts are simulated."""

import io
from xml.etree import ElementTree

import pandas as pd
import pytest

from jobs.harvest.decisions import decide
from service.pages.views import public
from tests.projects import RIVER, make_project, send
from tests.service.pages.visitor import TARGETS, Visitor, managed_river, words

ADDRESSES = ["/public/river", "/public/river/chart.svg", "/public/river/counts.csv"]
PUBLISHED = RIVER.replace('name = "Test River"', 'name = "Test <River>"\npublish = true')


def stranger(project):
    return Visitor(project, on_loopback=False)


@pytest.fixture
def published(tmp_path, mid_season):
    return managed_river(tmp_path, PUBLISHED + TARGETS)


def test_without_publish_they_do_not_exist(river):
    visitor = stranger(river)
    assert [visitor.get(address).status_code for address in [*ADDRESSES, "/public/other"]] == [404] * 4


def test_a_stranger_reads_the_count_the_forecast_and_what_is_in_force_and_nothing_else(published):
    send(published, "date,size_class,count,notes\n2024-07-16,large,77777,Bear at the fence\n2024-07-16,small,90,\n")
    stock = published.settings.stock("river")
    decide(published, stock, "nation", None, "set", target=9000, actor="The manager", reason="A private reason")
    visitor = stranger(published)
    page, chart, table = (visitor.get(address) for address in ADDRESSES)
    assert visitor.get("/stocks/river").status_code == 302 and "Set-Cookie" not in page.headers
    rows = pd.read_csv(io.BytesIO(table.data))
    counted = rows.query("size_class == 'large' and end >= '2024'")["count"].sum()
    for expected in (
        f"Large salmon {counted:,.0f}",
        "Large salmon are unlikely",
        "harvest target of 9,000 large salmon",
    ):
        assert expected in words(page)
    for private in (
        "77777",
        "77,777",
        "Bear",
        "manager",
        "private",
        "outside the rules",
        "ecommend",
        "Question",
        "Cut ",
    ):
        assert all(private not in reply.text for reply in (page, chart, table)), private
    assert ElementTree.fromstring(chart.data).findtext("{*}title") == "Test <River>"
    assert "frame-ancestors" not in chart.headers["Content-Security-Policy"]


def test_the_forecast_can_be_left_off(tmp_path, mid_season):
    visitor = stranger(
        managed_river(tmp_path, PUBLISHED.replace("publish =", "publish_forecast = false\npublish =") + TARGETS)
    )
    page, chart = visitor.read(ADDRESSES[0]), visitor.get(ADDRESSES[1]).text.partition("</style>")[2]
    assert "Counted by July 15" in page and "line now" in chart
    assert not [word for word in ("orecast", "likely", "chance", '"wide"') if word in page + chart]


def test_visitors_cannot_make_it_work_the_river_out_again(published, monkeypatch):
    visitor, made, real = stranger(published), [], public._work_out
    monkeypatch.setattr(public, "_work_out", lambda stock: made.append(stock) or real(stock))
    for query in ("", "?as_of=2024-07-01", "?size_class=large&lang=fr"):
        assert {visitor.get(address + query).status_code for address in ADDRESSES} == {200}
    assert len(made) == 1
    send(published, "date,size_class,count\n2024-07-16,large,30\n2024-07-16,small,90\n")
    assert "July 16" in visitor.read(f"{ADDRESSES[0]}?lang=en") and len(made) == 2


def test_a_river_with_no_data_still_has_its_pages(tmp_path):
    visitor = stranger(make_project(tmp_path, PUBLISHED + TARGETS))
    assert {visitor.get(address).status_code for address in ADDRESSES} == {200}
