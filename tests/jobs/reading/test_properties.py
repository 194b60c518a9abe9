"""For any input, the reader gives valid rows or one refusal. It also reads back what was written."""

from contextlib import suppress
from datetime import date, timedelta

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasts.core.messages import InputError
from jobs.reading import ReadOptions, read, read_frame
from jobs.reading.base.formula_escape import write_csv
from jobs.reading.base.options import OPTIONS
from service.library.questions import notes_on_counts
from tests.jobs.reading.formats.test_web_page import DAYS
from tests.jobs.reading.helpers import reading, xlsx
from tests.jobs.reading.layouts.test_fish_lists import LISTS
from tests.jobs.reading.layouts.test_headers import SPECIES, across
from tests.jobs.reading.layouts.test_layout import SAME_TWO_CLASSES, SAME_TWO_DAYS, SAME_TWO_YEARS

SAMPLES = [
    *SAME_TWO_DAYS.values(),
    *SAME_TWO_YEARS.values(),
    *SAME_TWO_CLASSES.values(),
    *LISTS.values(),
    SPECIES,
    DAYS,
    across(range(6), after=",Total"),
    "start,end,site,count,effort\n2024-06-01,2024-06-07,a,5,1\n2024-06-02,2024-06-02,a,1,1\n",
    "week_ending,count\n2024-06-07,5\n2024-06-14,7\n",
    "year,week,count\n2024,30,5\n2024,31,7\n",
    "year,size_class,quantity,value\n2023,small,returns,5\n",
    "date,fishery,kept,released\n2024-06-13,food,5,1\n",
    "date,name,value\n2024-06-13,flow,5\n",
]
PIECES = [*',;\t\n\r"-/.0199 é\x00{[', "", "date", "year", "2024", "Total", "NA", "week", "June", "count", "\n\n", ",,"]
ANY_OPTIONS = st.fixed_dictionaries(
    {}, optional={key: st.sampled_from(list(option.choices)) for key, option in OPTIONS.items() if option.choices}
).map(ReadOptions.from_mapping)


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(0, 4))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(st.sampled_from(PIECES)) + text[at + draw(st.integers(0, 6)) :]
    return text.encode()


def check_sound_or_refused(data, options):
    with suppress(InputError):
        read_frame(data, "f", options)
    try:
        result = read(data, "f", options)
    except InputError as error:
        assert error.message.template
        return
    assert len(result.rows)
    if result.kind == "counts":
        notes_on_counts(result.rows)
        rows = result.rows
        assert (rows["start"] <= rows["end"]).all()
        assert not (rows["start"] <= rows.groupby(["site", "size_class"])["end"].shift()).any()


@settings(max_examples=400)
@given(damaged(), ANY_OPTIONS)
def test_a_damaged_file_gives_sound_rows_or_a_message(data, options):
    check_sound_or_refused(data, options)


@given(st.binary() | st.text().map(str.encode), ANY_OPTIONS)
def test_any_bytes_give_sound_rows_or_a_message(data, options):
    check_sound_or_refused(data, options)


@given(st.integers(0, 4500), st.binary(min_size=1, max_size=4))
def test_a_damaged_workbook_gives_sound_rows_or_a_message(at, noise):
    data = xlsx([["date", "count"], [date(2024, 6, 13), 5]])
    check_sound_or_refused(data[:at] + noise + data[at + len(noise) :], ReadOptions())


@given(
    st.dates(date(1960, 1, 1), date(2040, 1, 1)),
    st.lists(st.none() | st.integers(-50, 10**7), min_size=14, max_size=40),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d"]),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_counts_survive_any_way_of_writing_them(first, numbers, pattern, separator, line_end, encoding):
    days = [first + timedelta(offset) for offset in range(len(numbers))]
    cells = ["" if number is None else f"{number:,}".replace(",", "\u00a0") for number in numbers]
    lines = [f"{day:{pattern}}{separator}{cell}" for day, cell in zip(days, cells, strict=True)]
    rows = reading(line_end.join(["Relevé", f"Date{separator}Décompte", *lines]).encode(encoding)).rows
    assert rows["end"].dt.date.tolist() == days
    assert rows["count"].equals(pd.Series(numbers, dtype=float))


@given(st.from_regex(r"'{0,2}[=+\-@\t\r]?[a-z][a-z,;\"' ]{0,6}[a-z]", fullmatch=True), st.floats(0, 1e6))
def test_what_is_written_for_a_spreadsheet_reads_back_the_same(site, count):
    rows = reading("start,end,count,effort\n2024-06-01,2024-06-07,1,2.125\n2024-06-08,2024-06-08,,").rows
    rows = rows.assign(site=site, count=[count, None]).drop(columns="line")
    pd.testing.assert_frame_equal(reading(write_csv(rows)).rows.drop(columns="line"), rows)
