import pytest

from tests.jobs.reading.helpers import counts, reading, refusal, warnings


def values(*cells, separator=";", **options):
    rows = [f'2024-06-{day:02}{separator}"{cell}"' for day, cell in enumerate(cells, 1)]
    return reading("\n".join([f"date{separator}count", *rows]), **options).rows["count"].tolist()


@pytest.mark.parametrize("blank", ["", "NA", "n/a", "-", "—", "#N/A", "fence out", "High water", "barrière enlevée"])
def test_a_blank_is_not_counted_and_not_zero(blank):
    assert counts(f"date,count\n2024-06-13,0\n2024-06-14,{blank}") == "2024-06-13 0; 2024-06-14 nan"


@pytest.mark.parametrize(
    "cell", ["12a", "O", "nil", "twelve", "5+", "<5", "12²", "inf", "1e999", "#REF!", "3 out", "1 2"]
)
def test_anything_else_is_refused_by_line(cell):
    assert f"f, line 3: '{cell}' under 'count' is not a number" in refusal(
        f"date,count\n2024-06-13,0\n2024-06-14,{cell}"
    )


def test_a_crew_can_name_its_own_blanks():
    text = "date,count\n2024-06-13,-999\n2024-06-14,0"
    assert "--not-counted=-999" in warnings(text)
    assert counts(text, not_counted="-999") == "2024-06-13 nan; 2024-06-14 0"


def test_decimal_marks_and_thousands_separators():
    assert values("1 234,5", "1\u202f234", "1.234,5", "1,234", "−3") == [1234.5, 1234, 1234.5, 1.234, -3]
    assert values("1,234.5", "1,234", "1'234", "1.200E+03") == [1234.5, 1234, 1234, 1200]
    assert values("1,234", "1.234", separator=",") == [1234, 1.234]


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_a_number_that_reads_two_ways_is_refused_until_the_mark_is_given(cell, point, comma):
    assert "--decimal" in refusal(f"date;count\n2024-06-13;{cell}")
    assert values(cell, decimal="point") + values(cell, decimal="comma") == [point, comma]


def test_cumulative_40_55_52_gives_40_15_and_minus_3_with_a_warning():
    text = "date,cumulative\n2024-06-13,40\n2024-06-14,55\n2024-06-15,52"
    assert counts(text) == "2024-06-13 40; 2024-06-14 15; 2024-06-15 -3"
    assert "line 4: the cumulative total falls" in warnings(text)


def test_a_running_total_covers_the_days_since_the_last_report():
    text = "date,count\n2023-12-28,40\n2024-01-04,55\n2024-01-05,NA\n2024-01-06,60"
    assert counts(text, cumulative=True) == "2023-12-28 40; 2023-12-29..2024-01-04 15; 2024-01-05..2024-01-06 5"


def test_counts_that_never_fall_are_flagged():
    assert "--cumulative" in warnings("date,count\n" + "\n".join(f"2024-06-{day:02},{day**2}" for day in range(1, 20)))


def test_two_rows_for_one_day_that_differ_are_refused_unless_added():
    text = "date,count,effort\n2024-06-13,5,1\n2024-06-13,7,2"
    assert all(part in refusal(text) for part in ("line 2", "line 3", "--duplicates add"))
    assert reading(text, duplicates="add").rows[["count", "effort"]].values.tolist() == [[12, 3]]


def test_an_exact_repeat_is_read_once_but_equal_hourly_counts_are_no_repeat():
    assert counts("date,count\n2024-06-13,5\n2024-06-13,5") == "2024-06-13 5"
    assert "--duplicates add" in refusal("date,count\n2024-06-13 08:00,5\n2024-06-13 09:00,5")
    assert "--duplicates add" in refusal("date,hour,count\n2024-06-13,8,5\n2024-06-13,9,5")


def test_a_total_beside_its_days_is_never_counted_twice():
    days = "start,end,count\n2024-06-01,2024-06-01,5\n2024-06-02,2024-06-02,7\n"
    assert counts(days + "2024-06-01,2024-06-02,12") == "2024-06-01 5; 2024-06-02 7"
    assert counts(days + "2024-06-01,2024-06-07,30") == "2024-06-01..2024-06-07 30"
    assert counts(days + "2024-06-01,2024-06-07,") == "2024-06-01 5; 2024-06-02 7"
    assert "add up to 12" in refusal(days + "2024-06-01,2024-06-02,20")
    assert "overlap" in refusal("start,end,count\n2024-06-01,2024-06-07,5\n2024-06-05,2024-06-11,7")
    assert "ends before it starts" in refusal("start,end,count\n2024-06-07,2024-06-01,5")
