"""A site's later files are read as its earlier ones were, and never mix with them or count their fish twice."""

import hashlib

import pytest

from forecasts.core.messages import InputError
from jobs.ingest import undo_import
from jobs.reading import Misfit, ReadOptions
from jobs.store import counts, imports, origins, tables, waiting_files
from jobs.tasks.ingest import run_ingest
from tests.jobs.ingest.test_inbox import drop
from tests.projects import make_project, send

COHO = ReadOptions(count_column="Coho")
FIRST, NEXT = "Date,Chinook,Coho\n13/07/2024,1,5\n", "Date,Chinook,Coho\n01/08/2024,2,7\n"
LOG = "Date,Time,Length (cm)\n2024-07-01,06:00,55\n2024-07-02,06:00,{}\n2024-07-04,08:00,75\n"


@pytest.fixture
def river(tmp_path):
    return make_project(tmp_path, "[stocks.river]\nsites.fence = {}\n")


def stored(project, column="count"):
    return counts.current(project.db, "river").groupby("end")[column].sum().rename(lambda day: f"{day:%m-%d}").to_dict()


def codes(receipt):
    return [text.code for text in receipt.warnings]


@pytest.mark.parametrize("sender", ["person", "script"])
def test_next_weeks_file_needs_no_options(river, sender):
    send(river, FIRST, options=COHO, sender=sender)
    drop(river, "river/fence/week.csv", NEXT)
    run_ingest(river)
    assert stored(river) == {"07-13": 5, "08-01": 7}


@pytest.mark.parametrize("sender", ["person", "script"])
def test_a_changed_layout_waits_and_nothing_is_lost(river, sender):
    send(river, FIRST, options=COHO, sender=sender)
    changed = "Date,Chinook\n2024-08-01,2\n"
    drop(river, "river/fence/week.csv", changed)
    run_ingest(river)
    (file,) = waiting_files.listing(river.db, "river")
    assert "Coho" in file.question and waiting_files.content(river.db, file.id) == changed.encode()
    assert stored(river) == {"07-13": 5}
    send(river, changed, sender="person")
    assert waiting_files.listing(river.db, "river") == [] and stored(river) == {"07-13": 5, "08-01": 2}


def test_runcasts_own_layout_never_waits_for_another(river):
    send(river, FIRST, options=COHO, sender="person")
    assert send(river, "week_ending,count\n2024-08-07,30\n").warnings == ()
    assert send(river, "year,returns\n2023,900\n").import_id


def test_a_recipe_goes_out_of_use_with_its_import(river):
    undo_import(river, send(river, FIRST, options=COHO, sender="person").import_id, actor="me")
    with pytest.raises(InputError, match="several columns") as refused:
        send(river, NEXT)
    assert not isinstance(refused.value, Misfit)


def test_a_flag_that_was_for_one_file_does_not_spoil_the_next(river):
    send(river, "date,count\n2023-07-01,5\n2023-07-02,12\n", options=ReadOptions(cumulative=True))
    assert "not_read_as_before" in codes(send(river, "date,count\n2024-07-03,9\n2024-07-04,4\n"))
    years = "Year,Day,Count\n2021,5-Jul,1\n2022,6-Jul,2\n"
    send(river, years, options=ReadOptions(where=("Year=2021",)))
    send(river, years)
    assert stored(river) == {"07-01": 5, "07-02": 7, "07-03": 9, "07-04": 4, "07-05": 1, "07-06": 2}


def test_a_file_keeps_the_digest_that_the_releases_gave_it(river):
    send(river, FIRST, options=COHO)
    digest = hashlib.sha256(FIRST.encode() + b"['fence'][('count_column', 'Coho')]").hexdigest()
    assert imports.with_digest(river.db, "river", digest) == 1
    send(river, "date,count\n2024-07-13,6\n")
    assert "already stored" in send(river, FIRST).warnings[0] and stored(river) == {"07-13": 6}


def test_another_column_of_the_same_layout_is_warned_of(river):
    send(river, FIRST, options=COHO)
    assert "earlier_import_read_differently" in codes(send(river, NEXT, options=ReadOptions(count_column="Chinook")))


def as_the_first_release(project, text):
    send(project, text)
    with project.db.conn:
        project.db.execute("UPDATE imports SET format = 1")
        project.db.execute("DELETE FROM recipes")


def test_effort_stays_in_hours_until_all_of_it_is_converted(river):
    as_the_first_release(river, "date,count,effort\n2024-07-01,5,80\n")
    week, eight = "date,count,rod hours\n2024-07-02,4,64\n", ReadOptions(rod_day_hours=8)
    assert "units_as_stored" in codes(send(river, week, options=eight))
    assert stored(river, "effort") == {"07-01": 80, "07-02": 64}
    with pytest.raises(InputError, match="all of the stored figures"):
        send(river, week, options=ReadOptions(rod_day_hours=8, units="converted"))
    send(river, week + "2024-07-01,5,80\n", options=eight)
    send(river, "date,count,rod hours\n2024-07-03,4,72\n")
    assert stored(river, "effort") == {"07-01": 10, "07-02": 8, "07-03": 9}


def test_thousands_stay_as_written_until_somebody_says_otherwise(river):
    as_the_first_release(river, "date,count\n2024-07-01,1.5\n")
    feed = "date,count (thousands)\n2024-07-01,1.5\n2024-07-02,2\n"
    assert send(river, feed).effect.corrected == 0 and stored(river) == {"07-01": 1.5, "07-02": 2}
    send(river, feed, options=ReadOptions(units="converted"))
    send(river, feed + "2024-07-03,3\n")
    assert stored(river) == {"07-01": 1500, "07-02": 2000, "07-03": 3000}


def test_thousands_are_multiplied_beside_an_earlier_releases_whole_fish(river):
    as_the_first_release(river, "date,count\n2024-07-01,1500\n")
    send(river, "date,count (thousands)\n2024-07-02,2\n")
    assert stored(river) == {"07-01": 1500, "07-02": 2000}


def test_fish_that_have_since_been_measured_are_counted_once(river):
    send(river, LOG.format(""))
    send(river, LOG.format(56))
    assert stored(river) == {"07-01": 1, "07-02": 1, "07-04": 1}


@pytest.mark.parametrize("day", ["07-02", "06-02"])
def test_a_log_that_leaves_out_a_stored_day_asks_and_erases_nothing(river, day):
    send(river, LOG.format(56).replace("07-02", day))
    redated = LOG.format(56).replace("07-02", "07-03")
    assert "left_out_days" in codes(send(river, redated, sender="unattended")) and stored(river)[day] == 1
    assert day in waiting_files.listing(river.db, "river")[0].question
    send(river, redated, options=ReadOptions(left_out_days="remove"))
    assert sum(stored(river).values()) == 3 and waiting_files.listing(river.db, "river") == []
    send(river, "Date,Time,Length (cm)\n2024-07-01,06:00,55\n2024-07-04,08:00,76\n2024-07-04,09:00,50\n")
    assert stored(river)["07-03"] == 1  # the answer was for that file alone


def test_a_short_file_of_corrections_is_not_asked_about(river):
    send(river, "date,count\n" + "".join(f"2024-07-0{day},5\n" for day in range(1, 8)))
    assert "left_out_days" not in codes(send(river, "date,count\n2024-07-01,6\n2024-07-07,4\n"))
    assert sum(stored(river).values()) == 35


def test_a_total_to_date_covers_blank_days_that_were_sent_before(river):
    send(river, "date,cumulative\n2024-07-04,10\n2024-07-05,20\n2024-07-06,\n")
    send(river, "date,cumulative\n2024-07-07,\n2024-07-08,50\n")
    assert counts.current(river.db, "river")["count"].tolist() == [10, 10, 30]


def test_a_gauges_history_and_its_news_are_one_series(river):
    send(river, "date,name,value\n2024-06-01,discharge/débit,12\n")
    send(river, "ID,Date,Parameter,Value\n01BK003,2024-07-01,47,9\n")
    assert tables.current(river.db, "river", "covariates")["name"].tolist() == ["discharge/débit"] * 2


def test_the_lowest_of_a_days_temperatures_is_stored_beside_their_mean(river):
    send(river, "date,temperature\n2024-07-01 06:00,18\n2024-07-01 16:00,24\n2024-07-02 16:00,25\n")
    readings = tables.current(river.db, "river", "covariates")
    assert readings[["name", "value"]].to_numpy().tolist() == [
        ["min temperature", 18],
        ["temperature", 21],
        ["temperature", 25],
    ]


def test_origins_and_ages_are_stored_beside_their_figures(river):
    send(river, "date,count\n2024-07-01,10\n")
    assert send(river, "date,count,hatchery\n2024-07-01,10,3\n").import_id
    assert origins.from_imports(river.db, imports.in_force(river.db, "river"))["hatchery"].tolist() == [3]
    send(river, "year,returns,ocean_1,ocean_2\n2023,47,40,7\n")
    assert tables.current(river.db, "river", "annual")["value"].tolist() == [40, 7, 47]


@pytest.mark.parametrize("options", [ReadOptions(), ReadOptions(date_order="dmy")])
@pytest.mark.parametrize("site", [None, "fence"])
def test_a_gauge_with_an_unknown_header_is_not_read_as_fish_the_next_time(river, site, options):
    send(river, "Date,Vannføring\n2024-07-01,12.4\n", site=site, options=ReadOptions(kind="covariates"))
    receipt = send(river, "Date,Vannføring\n2024-07-02,11.9\n", site=site, options=options)
    assert (receipt.kind, stored(river)) == ("covariates", {})
