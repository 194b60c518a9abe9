from datetime import date

from forecasts.calendar import Window
from jobs.reading import flag_counts
from tests.reading.helpers import reading

JUNE = "date,count\n" + "".join(f"2024-06-{day:02},{day % 7 + 10}\n" for day in range(1, 21))


def flags(text, window=None, record=None):
    return " ".join(flag_counts(reading(text).rows, today=date(2024, 12, 1), window=window, record=record))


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
