import pandas as pd
import pytest

from tests.jobs.reading.helpers import counts, reading, refusal, warnings


@pytest.mark.parametrize(
    "text",
    [
        "2024-08-13", "2024/8/13", "20240813", "13/08/2024", "8/13/2024", "13.08.2024", "13-08-24", "13-Aug-24",
        "Aug 13, 2024", "August 13th 2024", "Tuesday, August 13, 2024", "mardi 13 août 2024", "mar. 13 aout 2024",
        "13AUG2024", "2024-Aug-13", "2024-08-13T23:30:00-03:00", "2024-08-13 00:00:00", "8/13/2024 11:59 PM",
        "13/08/2024 8h30", "Tue 8/13/2024", "45517", "45517.75",
    ],
)  # fmt: skip
def test_a_date_is_read_however_it_is_written(text):
    assert counts(f'date,count\n"{text}",5') == "2024-08-13 5"


@pytest.mark.parametrize(
    "text", ["2024-06-01 to 2024-06-07", "June 1-7", "1-7 juin", "du 1er au 7 juin 2024", "Jun 1 - Jun 7, 2024"]
)
def test_a_cell_may_hold_a_range(text):
    assert counts(f'period,count\n"{text}",5', year=2024) == "2024-06-01..2024-06-07 5"


def test_day_or_month_first_is_refused_until_something_settles_it():
    text = "date,count\n03/04/2024,1\n05/06/2024,2\n"
    assert "line 2: '03/04/2024' could be day first or month first" in refusal(text)
    assert counts(text + "13/06/2024,3") == "2024-04-03 1; 2024-06-05 2; 2024-06-13 3"
    assert counts(text, date_order="mdy") == "2024-03-04 1; 2024-05-06 2"
    assert counts(text.replace("date", "Date (jj/mm/aaaa)")) == "2024-04-03 1; 2024-06-05 2"
    assert "Write all the dates in the same order" in refusal(text + "13/06/2024,3\n06/14/2024,4")


def test_a_short_year_that_may_come_first_is_refused():
    text = "date,count\n24-06-13,1\n24-06-14,2\n"
    assert "--date-order ymd" in refusal(text)
    assert counts(text, date_order="ymd") == "2024-06-13 1; 2024-06-14 2"


def test_serial_dates_count_from_either_origin():
    assert "--excel-origin 1904" in warnings("date,count\n44055,5")
    assert counts("date,count\n44055,5", excel_origin=1904) == "2024-08-13 5"
    assert counts("year,date,count\n2024,44055,5") == "2024-08-13 5"


def test_a_season_runs_on_past_new_year():
    assert counts("Date,2022-23,2023-24\n31-Dec,1,3\n1-Jan,2,4") == (
        "2022-12-31 1; 2023-01-01 2; 2023-12-31 3; 2024-01-01 4"
    )
    assert counts("season,date,count\n2023,2023-12-31,1\n2023,2024-01-01,2") == "2023-12-31 1; 2024-01-01 2"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("year,iso_week,count\n2025,1,5", {}),
        ("week,count\n2025-W01,5", {}),
        ("date,count\n2025-W01,5", {}),
        ("Année;Semaine;Nombre\n2025;S1;5", {"weeks": "iso"}),
    ],
)
def test_iso_week_1_of_2025_starts_on_30_december(text, options):
    assert counts(text, **options) == "2024-12-30..2025-01-05 5"


def test_standard_weeks_are_fixed_in_the_calendar():
    text = "year,standard week,count\n2024,9,1\n2024,30,2\n2024,52,3"
    assert counts(text) == "2024-02-26..2024-03-04 1; 2024-07-23..2024-07-29 2; 2024-12-24..2024-12-31 3"
    assert warnings(text) == ""


def test_unnamed_weeks_are_standard_with_a_warning():
    assert counts("Week,2023,2024\n30,1,2") == "2023-07-23..2023-07-29 1; 2024-07-23..2024-07-29 2"
    assert "--weeks iso" in warnings("year,week,count\n2024,30,2")
    assert "--weeks iso" in refusal("year,week,count\n2020,Week 53,2")


def test_a_month_is_a_span():
    assert counts("year,month,count\n2024,février,5") == "2024-02-01..2024-02-29 5"


def test_a_week_ending_is_the_seven_days_to_then():
    assert counts("Week Ending,count\n2024-12-24,1\n2024-12-31,2") == (
        "2024-12-18..2024-12-24 1; 2024-12-25..2024-12-31 2"
    )
    assert counts("Semaine du;Nombre\n2024-06-03;1") == "2024-06-03..2024-06-09 1"


def test_standard_week_endings_leave_no_gap_in_a_leap_year_or_at_its_end():
    ends = [f"{day:%m-%d}" for day in pd.date_range("2001-01-07", periods=51, freq="7D")] + ["12-31"]
    rows = reading("week_ending,count\n" + "\n".join(f"{year}-{end},1" for year in (2023, 2024) for end in ends)).rows
    assert rows["start"].iloc[0] == pd.Timestamp("2023-01-01")
    assert set((rows["start"] - rows["end"].shift()).dropna().dt.days) == {1}


def test_a_short_last_week_covers_only_its_own_days():
    text = "week_ending,count\n2024-06-07,1\n2024-06-14,2\n2024-06-17,3"
    assert counts(text).endswith("2024-06-15..2024-06-17 3")
    assert "line 4" in warnings(text)


def test_dates_a_steady_week_apart_are_not_taken_for_days():
    text = "date,count\n2024-06-07,4\n2024-06-14,2\n2024-06-21,3\n"
    assert "--span week-ending" in warnings(text)
    assert "--span week-ending" in refusal(text + "2024-06-28,1")
    assert counts(text, span="week-ending").startswith("2024-06-01..2024-06-07 4")
    assert warnings(text + "2024-06-28,1", span="day") == ""
    assert "--span" in refusal("week,count\n2024-06-07,4")


def dated(days):
    return "date,count\n" + "".join(f"{day}/2024,5\n" for day in days.split())


@pytest.mark.parametrize(
    ("days", "named"),
    [
        ("06/11 06/12 13/06 14/06", "line 2: '06/11/2024' was read as 2024-11-06, but 2024-06-11"),
        ("29/06 30/06 07/01 07/02", "line 4"),
        ("06/13 07/09 07/10 11/07 07/12 07/13", "line 5"),
    ],
)
def test_dates_that_would_run_on_smoothly_the_other_way_round_are_flagged(days, named):
    assert named in warnings(dated(days))


@pytest.mark.parametrize("days", ["11/06 12/06 13/06", "01/06 01/07 01/08 15/08", "13/07 12/07 11/07", "30/05 05/07"])
def test_dates_that_are_in_order_or_merely_far_apart_are_quiet(days):
    assert not warnings(dated(days))


def test_dates_in_a_later_year_than_their_title_are_flagged():
    assert "title or sheet name says 2024" in warnings("Fence 2024\ndate,count\n2026-06-13,5")
