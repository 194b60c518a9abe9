from datetime import date

import pytest

from forecasts.core.calendar import Window
from jobs.reading import flag_counts, read_path
from tests.jobs.reading.helpers import reading

JUNE = "date,count\n" + "".join(f"2024-06-{day:02},{day % 7 + 10}\n" for day in range(1, 21))


def flags(text, window=None, record=None, latest=None):
    return " ".join(
        flag_counts(reading(text).rows, today=date(2024, 12, 1), window=window, record=record, latest=latest)
    )


def test_ordinary_counts_and_blanks_in_the_future_are_quiet():
    assert flags(JUNE + "2025-06-21,", Window((5, 20), (11, 10)), {("", "all"): 20}) == ""


def test_a_date_in_the_future_is_flagged():
    assert "future: 1, the first on line 22 (2042-06-21)" in flags(JUNE + "2042-06-21,5")


def test_a_date_outside_the_season_is_flagged_with_or_without_a_stated_season():
    assert "outside the season: 1, the first on line 22" in flags(JUNE + "2024-05-19,5", Window((5, 20), (11, 10)))
    assert "line 22" in flags(JUNE + "2024-01-06,5")


def test_a_count_far_beyond_the_record_or_the_files_other_rows_is_flagged():
    assert "line 22 (2024-06-21), with 1,500 fish" in flags(JUNE + "2024-06-21,1500")
    assert "highest otherwise is 20" in flags("date,count\n2024-06-21,1500", record={("", "all"): 20})
    assert flags(JUNE + "2024-06-21,1500", record={("", "all"): 900}) == ""


def test_a_weekly_total_is_judged_by_the_day():
    assert flags("week_ending,count\n2024-06-21,700", record={("", "all"): 90}) == ""


def test_a_last_row_or_two_weeks_after_a_steady_series_are_flagged():
    assert "season: 1, the first on line 22 (2024-08-06), where the count before is on 2024-06-20" in flags(
        JUNE + "2024-08-06,5"
    )
    assert "their season: 2" in flags(JUNE + "2024-08-06,5\n2024-08-07,5")


@pytest.mark.parametrize(
    ("latest", "flagged"),
    [(date(2024, 7, 10), True), (date(2024, 11, 5), False), (date(2024, 11, 20), False), (date(2023, 10, 1), False)],
)
def test_a_lone_row_is_judged_against_the_last_stored_day(latest, flagged):
    assert ("weeks after" in flags("date,count\n2024-11-07,5", latest={("", "all"): latest})) == flagged


def test_a_gap_that_stored_counts_fill_or_that_is_usual_is_quiet():
    assert flags(JUNE + "2024-08-06,5", latest={("", "all"): date(2024, 8, 5)}) == ""
    assert flags(JUNE + "2024-07-10,5\n2024-07-11,5\n2024-07-12,5\n2024-08-06,5") == ""


def test_a_sparse_series_is_quiet_whichever_day_it_ends_on(shared):
    rows = read_path(shared("counts/allier-vichy.csv")).rows
    for stop in range(len(rows) - 150, len(rows) + 1):
        assert not any("weeks after" in text for text in flag_counts(rows[:stop], today=date(2030, 1, 1)))
