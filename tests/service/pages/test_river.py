import re
from datetime import date

import pytest

from jobs.ingest import undo_import
from jobs.store import issued
from jobs.tasks.update import update_now
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import TARGETS, Visitor, link, managed_river, words

PAGES = ("", "/harvest", "/bulletin", "/summary", "/imports", "/forecasts", "/counts", "/upload")
ANNUAL = "year,returns,spawners\n" + "".join(
    f"{year},{900 + 130 * (year * 7 % 5)},{400 + 100 * (year % 6)}\n" for year in range(2000, 2024)
)
SPAWNERS = '[stocks.river.targets]\non = "spawners"\nall = 750\n'


def test_the_page_opens_with_a_headline_that_agrees_with_the_api(river):
    visitor = Visitor(river)
    served = visitor.get("/api/v1/stocks/river/forecast?size_class=large").json
    text = visitor.read("/stocks/river?size_class=large")
    shown = re.search(r"forecast at about ([\d,]+) large salmon, .* spawners\) is over 99%\.", text)[1]
    assert shown.endswith("0")
    assert int(shown.replace(",", "")) == pytest.approx(served["quantiles"]["0.5"], rel=0.05)
    assert f"The count to July 15, 2024 is {served['count_to_date']:,}" in text


def test_every_chart_has_words_and_a_table_of_its_figures(tmp_path, mid_season):
    project = make_project(tmp_path, RIVER + SPAWNERS)
    send(project, simulated_counts(range(2017, 2025)))
    send(project, ANNUAL)
    html = Visitor(project).get("/stocks/river").text
    charts = re.findall(r"<figure.*?</figure>", html, re.DOTALL)
    titles = [re.search(r'role="img" aria-label="([^.:]+)', chart)[1] for chart in charts]
    assert titles == [
        "The whole run",
        "Count so far",
        "Chance of a larger run",
        "Chance of more spawners",
        "The forecast, week by week",
        "The target, week by week",
        "Past seasons against the requirement",
        "Ricker curve",
    ]
    assert all("<td>" in chart and "<path" in chart and not re.search(r"\b(nan|inf)\b", chart) for chart in charts)
    assert "Fish still to come" in html and "remaining_run" not in html


def test_only_a_closed_season_shows_certainty(river):
    visitor = Visitor(river)
    assert "unlikely to meet the target Chance of meeting the target <1%" in visitor.read("/stocks/river")
    closed = visitor.read("/stocks/river?as_of=2023-08-31")
    assert "ended without meeting the target" in closed and "Met the target? No" in closed


def test_a_past_week_does_not_change_when_later_counts_do(river):
    visitor, address = Visitor(river), "/stocks/river?size_class=large&as_of=2024-07-01"
    before = visitor.read(address)
    send(river, "date,size_class,count\n2024-07-10,large,400\n")
    assert visitor.read(address) == before


def test_the_date_control_steps_through_the_season_to_the_latest_count(river):
    visitor, days = Visitor(river), []
    page = visitor.get(link(visitor.get("/stocks/river"), "Start of the season"))
    while 'rel="next"' in page.text:
        days.append(date.fromisoformat(page.request.args["as_of"]))
        page = visitor.get(link(page, "›"))
    assert days[0] == date(2024, 5, 27) and len(days) == 7
    assert page.request.args["as_of"] == "2024-07-15"


def test_a_tried_harvest_shows_its_risk_and_a_slip_keeps_the_page(river):
    visitor, address = Visitor(river), "/stocks/river?size_class=large"
    most = visitor.get("/api/v1/stocks/river/advice?size_class=large&risk=0.1").json["max_additional_harvest"]
    text = visitor.read(f"{address}&kept={most}&risk=10")
    assert f"Up to {most:,} more large salmon" in text and "is 10%: acceptable." in text
    assert ">99%: too risky." in visitor.read(f"{address}&kept=50,000")
    slip = visitor.get(f"{address}&kept=12a")
    assert "'12a' is not a whole number." in words(slip) and 'value="12a"' in slip.text and "Up to" in slip.text


@pytest.mark.parametrize(
    ("settings", "tables", "phrase"),
    [
        (RIVER, [], "has no data yet"),
        (RIVER.replace('season = ["06-01", "08-31"]', ""), [], "has no data yet"),
        (RIVER + SPAWNERS, ["date,count\n2024-07-01,5\n"], "Count so far"),
        (RIVER, [simulated_counts(range(2018, 2025))], "No target is set"),
        (RIVER + SPAWNERS, [ANNUAL], "rests on the annual figures"),
        (RIVER + SPAWNERS, [simulated_counts(range(2015, 2022))], "This forecast is for 2021"),
        (RIVER + SPAWNERS, [simulated_counts(range(2018, 2025), sizes={"all": 0})], "2024 is 0."),
        (
            RIVER.replace("fence", "trap") + SPAWNERS,
            [simulated_counts(range(2016, 2025)), ANNUAL],
            "Index sites count only part",
        ),
        (RIVER + TARGETS, ["date,size_class,count\n2024-07-01,large,5\n"], "There is no forecast"),
    ],
    ids=["empty", "no season", "one count", "no target", "annual only", "stale", "all zeros", "index", "one class"],
)
def test_a_river_that_lacks_something_has_helpful_pages(tmp_path, mid_season, settings, tables, phrase):
    project = make_project(tmp_path, settings)
    for table in tables:
        send(project, table)
    visitor = Visitor(project, "manager")
    assert phrase in visitor.read("/stocks/river")
    for address in ("/", *(f"/stocks/river{page}" for page in (*PAGES, "?as_of=1990-07-01", "?as_of=2031-01-01"))):
        assert "forecast failed" not in visitor.read(address)


@pytest.mark.parametrize("query", ["as_of=yesterday", "as_of=0001-01-01", "as_of=9999-12-31", "size_class=huge"])
def test_a_wrong_argument_is_named(river, query):
    assert query.split("=")[1] in Visitor(river).read(f"/stocks/river?{query}", 422)


def test_a_simulated_stock_is_labelled_on_every_page_and_chart(tmp_path):
    visitor = Visitor(managed_river(tmp_path, RIVER.replace("season", "simulated = true\nseason") + TARGETS), "field")
    assert "Test River Simulated" in visitor.read("/")
    for page in PAGES:
        html = visitor.get(f"/stocks/river{page}").text
        assert html.count("These counts are simulated") == 1
        assert html.count('class="tag">Simulated') == 1 + html.count("<figure") + html.count("by-year")


def test_the_summary_sets_each_season_against_the_requirement(tmp_path, mid_season):
    project = make_project(tmp_path, RIVER + SPAWNERS)
    send(project, ANNUAL, source="report.csv")
    text = Visitor(project).read("/stocks/river/summary")
    assert "2018 2019 2020 2021 2022 2023 Lowest Highest Mean" in text
    assert "Spawners All sizes 600 700 800 900 400 500 400 900 650" in text
    assert "80% 93% 107% 120% 53% 67%" in text and "8 of 24" in text and "report.csv" in text


def test_a_past_forecast_shows_as_issued_and_with_corrected_data(river):
    update_now(river)
    first = next(issued.listing(river.db, "river", "large"))
    counted = first["document"]["count_to_date"]
    send(river, "date,size_class,count\n2024-06-01,large,60\n", source="correction.csv")
    visitor = Visitor(river)
    now = visitor.get("/api/v1/stocks/river/forecast?size_class=large").json["count_to_date"]
    address = f"/stocks/river/forecasts/{first['id']}"
    assert address in visitor.get("/stocks/river/forecasts").text
    text = visitor.read(address)
    assert f"Counted so far {counted:,} {now:,} changed" in text and "correction.csv" in text
    undo_import(river, 1, actor="test")
    text = visitor.read(address)
    assert "give no forecast for that day" in text and f"Counted so far {counted:,}" in text
