"""No row is lost to a stray quotation mark."""

import pytest

from tests.jobs.reading.helpers import figures, refusal, xlsx

DAYS = [f"2024-06-1{day}" for day in (3, 4, 5)]


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("date,count,notes", ["{},4,net mended", '{},5,"', '{},6,"']),
        ("date,count,notes", ["{},4,net mended", '{},5, "', "{},6,"]),
        ("notes,date,count", ["rain,{},4", '",{},5', '",{},6']),
        ("date,weather,count,crew", ["{},rain,4,JM", '{},",5,"', '{},",6,"']),
        ("date,count,notes", ['{},4,a 6" gap', '{},5,8" of rain', "{},6,"]),
    ],
)
def test_ditto_and_inch_marks_lose_no_row(header, rows, separator, end):
    text = end.join([header, *map(str.format, rows, DAYS)]).replace(",", separator)
    assert figures(text) == "13 4; 14 5; 15 6"


def test_a_ditto_mark_stands_for_the_label_above_it_but_not_for_a_count():
    assert figures('date,site,count\n2024-06-13,A,4\n2024-06-14,",5\n",B,6') == "13 A 4; 14 A 5; 14 B 6"
    assert figures(xlsx([["date", "site", "count"], [DAYS[0], "A", 4], [DAYS[1], '"', 5]])) == "13 A 4; 14 A 5"
    assert "line 3" in refusal('date,count\n2024-06-13,4\n2024-06-14,"\n2024-06-15,"')


@pytest.mark.parametrize(
    "rows",
    [
        ['{},A,4,"high water', '{},A,5,gap of 6"', "{},A,6,"],
        ['{},"A,4,', '{},"A,5,', "{},A,6,"],
        ['"{},A,4,', '"{},A,5,', "{},A,6,"],
    ],
)
def test_any_other_stray_mark_is_refused_by_line(rows):
    text = "\n".join(["date,site,count,notes", *map(str.format, rows, DAYS)])
    assert "line 2: a quotation mark" in refusal(text)
