import json
from datetime import date
from types import SimpleNamespace

import pytest
import time_machine

import runcast
from forecasts import forecast
from jobs.ingest import undo_import
from jobs.project import Project
from jobs.settings import load_settings
from jobs.stocks import forecaster, since_last_week
from jobs.stocks.change import counts_through
from jobs.stocks.document import forecast_document
from jobs.stocks.reporting import make_report
from jobs.stocks.since_last_week import with_change
from jobs.store import alerts, issued
from jobs.tasks.update import update_now
from jobs.text.change import why_it_moved
from jobs.text.summary import Spread
from jobs.text.translation import translate
from service.server.app import create_app
from tests.jobs.questions.rivers import answer, rows, state
from tests.projects import RIVER, cli, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

LAST_WEEK = date(2024, 7, 15)
WEEK = [f"2024-07-{day},{fish}" for day, fish in zip(range(16, 23), (60, 65, 58, 52, 55, 49, 44), strict=True)]


@pytest.fixture
def river(tmp_path):
    """Its forecast for 15 July has been issued."""
    with time_machine.travel("2024-07-23 15:00 +0000"):
        project = make_project(tmp_path, RIVER + "[stocks.river.targets]\nall = 1000\n")
        send(project, simulated_counts(range(2012, 2025)))
        update_now(project)
        yield project


def median(project, as_of=None):
    return round(forecast_document(make_report(state(project), as_of=as_of))["quantiles"]["0.5"])


def change(project):
    now = state(project)
    return forecast_document(with_change(project.db, now, make_report(now)))["since_last_week"]


def parts(project):
    found = change(project)
    assert found["change"] == median(project) - round(found["quantiles"]["0.5"])
    assert found["change"] == found["new_counts"] + found["corrections"] + found["other"]
    return found["new_counts"], found["corrections"], found["other"], found["other_causes"]


def with_settings(project, more):
    project.settings.path.write_text(project.settings.path.read_text() + more)
    return Project(load_settings(project.settings.path))


def test_a_week_of_counts_is_all_new_counts_and_costs_no_further_forecast(river, monkeypatch):
    before = median(river)
    rows(river, *WEEK)
    monkeypatch.setattr(since_last_week, "forecast_or_result", None)
    monkeypatch.setattr(since_last_week, "make_report", None)
    assert parts(river) == (median(river) - before, 0, 0, [])
    assert change(river)["issued"] == 1 and median(river) > before


def test_each_part_is_the_move_that_its_news_alone_brought(river):
    steps = [median(river)]
    river = with_settings(river, "[stocks.river.forecast]\nexclude = [2019, 2020, 2021, 2022, 2023]\n")
    steps.append(median(river))
    rows(river, "2024-07-10,2", "2024-07-11,1")
    steps.append(median(river))
    update_now(river)
    rows(river, *WEEK)
    first, other, corrected, now = *steps, median(river)
    assert len({first, other, corrected, now}) == 4
    assert parts(river) == (now - corrected, corrected - other, other - first, ["settings"])
    assert "from a change of settings." in change(river)["text"]


def test_a_late_count_is_a_new_one_and_an_undo_is_a_correction(tmp_path):
    project = make_project(tmp_path)
    lines = simulated_counts().splitlines(keepends=True)
    send(project, "".join(line for line in lines if not line.startswith(("2024-07-08", "2024-07-09"))))
    wrong = rows(project, "2024-07-08,70").import_id
    update_now(project)
    before = median(project)
    undo_import(project, wrong, actor="test")
    undone = median(project)
    rows(project, "2024-07-09,3", *WEEK)
    assert parts(project) == (median(project) - undone, undone - before, 0, []) and undone < before


def test_a_corrected_slip_that_was_held_moves_it_only_from_its_estimate(river):
    rows(river, "2024-07-15,4000", "2024-07-16,60")
    update_now(river)
    held = median(river)
    rows(river, "2024-07-15,45")
    corrected = median(river)
    rows(river, *WEEK[1:], "2024-07-23,40")
    assert parts(river) == (median(river) - corrected, corrected - held, 0, []) and abs(corrected - held) < 100


def test_an_answer_is_neither_a_new_count_nor_a_correction(river):
    rows(river, "2024-07-15,900", "2024-07-16,60")
    update_now(river)
    held = median(river)
    answer(river, 1, "confirm")
    confirmed = median(river)
    rows(river, *WEEK[1:], "2024-07-23,40")
    assert parts(river) == (median(river) - confirmed, 0, confirmed - held, ["questions"])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (simulated_counts(range(2005, 2012), sizes={"all": 1500}), "history"),
        ("year,returns\n" + "".join(f"{year},2500\n" for year in range(2012, 2024)), "annual"),
    ],
)
def test_other_data_are_named(river, table, cause):
    before = median(river)
    send(river, table)
    between = median(river)
    rows(river, *WEEK)
    assert parts(river) == (median(river) - between, 0, between - before, [cause])


def test_another_versions_forecast_is_not_put_down_to_the_counts(river):
    document = issued.find(river.db, "river", 1)["document"]
    document["quantiles"]["0.5"] -= 100
    river.db.execute("UPDATE forecasts SET version = '0.0.1', document = ?", [json.dumps(document)])
    rows(river, *WEEK)
    assert parts(river)[1:] == (0, 100, ["version"])


def test_with_nothing_issued_a_week_before_a_correction_since_the_first_forecast_still_shows(river):
    before = median(river, date(2024, 7, 8))
    assert parts(river) == (median(river) - before, 0, 0, []) and change(river)["issued"] is None
    rows(river, "2024-07-05,0", "2024-07-06,0")
    corrected = median(river, date(2024, 7, 8))
    assert parts(river) == (median(river) - corrected, corrected - before, 0, []) and corrected < before


@pytest.mark.parametrize("later", [date(2024, 7, 22), date(2024, 8, 20)])
def test_the_date_alone_moves_no_forecast(river, later):
    """The split relies on this, to spare a forecast in the usual week."""
    evidence = counts_through(state(river).evidence, LAST_WEEK)
    assert forecast(evidence, as_of=later).distribution.median == forecast(evidence).distribution.median


def test_the_close_of_a_season_by_its_assessment_is_not_put_down_to_counts(river):
    rows(river, *simulated_counts([2024], date(2024, 8, 31)).replace(",all", "").splitlines()[1:])
    update_now(river, date(2024, 8, 24))
    send(river, "year,returns\n2024,5000\n")
    with time_machine.travel("2024-08-31 15:00 +0000"):
        new_counts, corrections, other, causes = parts(river)
    assert (new_counts, corrections, causes) == (0, 0, ["annual", "closing"]) and other > 3000


def test_a_seasons_first_week_is_compared_with_the_outlook_before_it(tmp_path):
    project = make_project(tmp_path)
    send(project, simulated_counts(through=date(2024, 6, 3)))
    assert parts(project) == (median(project) - median(project, date(2024, 5, 27)), 0, 0, [])


@pytest.mark.parametrize(
    ("before", "now", "split", "sentence"),
    [
        (
            853,
            968,
            (149, -41, 7),
            "has risen by 120, from 850 to 970: +150 from new counts, -40 from corrections and +10",
        ),
        (
            968,
            853,
            (-113, -1, -1),
            "has fallen by 120, from 970 to 850, because of new counts.",
        ),
        (
            900,
            902,
            (62, -60, 0),
            "has stayed at 900: +60 from new counts and -60 from corrections.",
        ),
        (900, 901, (1, 0, 0), "Since July 15, 2024, the forecast for large salmon has not moved."),
    ],
)
def test_the_rounded_parts_add_up_to_the_rounded_change(before, now, split, sentence):
    found = dict(zip(("new_counts", "corrections", "other"), split, strict=True))
    found |= {"as_of": date(2024, 7, 15), "quantiles": {"0.1": before - 200, "0.5": before, "0.9": before + 200}}
    text = why_it_moved("large", Spread(now - 200, now, now + 200), SimpleNamespace(**found, other_causes=[]))
    assert sentence in translate(text, "en")


def test_it_is_in_the_api_the_record_the_pages_an_alert_and_the_commands(river):
    rows(
        river,
        "2024-07-10,2",
        *(f"2024-07-{day},{fish}" for day, fish in zip(range(16, 23), range(9, 2, -1), strict=True)),
    )
    printed = cli(river, "update").stdout
    served = create_app(river).test_client().get("/api/v1/stocks/river/forecast").json["since_last_week"]
    assert served["corrections"] < 0 and served["new_counts"] < 0
    assert issued.find(river.db, "river", 2)["document"]["since_last_week"] == served
    assert served["text"] in printed and served["text"] in cli(river, "status").stdout
    assert served["text"] in alerts.latest(river.db)[0]["lines"]
    for page in ("", "/bulletin"):
        assert served["text"].replace("2024-07-15", "July 15, 2024") in Visitor(river).read(f"/stocks/river{page}")
    assert "Depuis le 15 juillet 2024" in Visitor(river).read("/stocks/river?lang=fr")


def test_a_first_update_makes_one_forecast_and_a_repeat_issues_nothing(tmp_path, monkeypatch):
    project, made = make_project(tmp_path), []
    send(project, simulated_counts())
    real = forecaster.forecast_or_result
    monkeypatch.setattr(forecaster, "forecast_or_result", lambda *given: made.append(given) or real(*given))
    update_now(project)
    update_now(project)
    assert len(made) == 2 and len(list(issued.listing(project.db, "river"))) == 1


def test_one_file_gives_the_move_that_its_last_week_brought(tmp_path):
    (file := tmp_path / "counts.csv").write_text(simulated_counts())
    now, before = (runcast.forecast(file, as_of=day).to_dict() for day in ("2024-07-15", "2024-07-08"))
    moved = round(now["quantiles"]["0.5"]) - round(before["quantiles"]["0.5"])
    assert now["since_last_week"]["change"] == now["since_last_week"]["new_counts"] == moved != 0
    assert now["since_last_week"]["text"] in runcast.forecast(file).summary()
