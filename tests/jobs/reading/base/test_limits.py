from jobs.reading.base import limits
from tests.jobs.reading.formats.test_workbook import xls
from tests.jobs.reading.helpers import edited, reading, refusal, xlsx

ROWS = [["date", "count"], ["2024-06-13", 5]]


def test_a_file_over_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", limits.MEGABYTE)
    assert "limit of 1 MB" in refusal(b" " * (limits.MEGABYTE + 1))


def test_a_small_workbook_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    data = edited(xlsx(ROWS), b"<sheetData>", b"<sheetData>" + b" " * limits.MEGABYTE)
    assert len(data) < 10_000
    assert "unpacks to more than" in refusal(data)


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded():
    assert "Delete stray cells" in refusal(xlsx(ROWS, lambda book: book.active.cell(1_048_576, 16_384, 1)))


def test_too_many_rows_or_columns_are_refused():
    assert "over the limit" in refusal("date,count\n" + "x\n" * limits.MAX_ROWS)
    assert "over the limit" in refusal("date,count\n2024-06-13,5" + "," * limits.MAX_COLUMNS)


def test_a_million_plain_rows_are_within_the_limits():
    season = "".join(
        f"{year}-06-{day:02},{year}-06-{day:02},SITE,small,{day % 5},1\n"
        for year in range(1975, 2025)
        for day in range(1, 21)
    )
    text = "start,end,site,size_class,count,effort\n" + "".join(season.replace("SITE", f"s{n}") for n in range(1000))
    rows = reading(text).rows
    assert (len(rows), rows["count"].sum()) == (1_000_000, 2_000_000)


def test_an_xls_sheet_that_claims_a_vast_extent_is_refused_before_it_is_loaded():
    data = xls(ROWS)
    at = data.index(b"\x00\x02\x0e\x00") + 8
    assert "over the limit" in refusal(data[:at] + b"\xff\xff\xff\x7f" + data[at + 4 :])
