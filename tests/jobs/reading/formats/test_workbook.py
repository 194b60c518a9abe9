from datetime import date, datetime

import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.jobs.reading.helpers import counts, edited, reading, refusal, saved, xlsx

ROWS = [["Fence counts"], [], [None, "Date", "Count"], [None, date(2024, 6, 13), 1.234], [None, date(2024, 6, 14), 7]]
EXPECTED = "2024-06-13 1.234; 2024-06-14 7"
FORMULA = [["date", "count"], [date(2024, 6, 13), 5], [date(2024, 6, 14), "=3+4"]]


def xls(rows, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Sheet1")
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            style = xlwt.easyxf(num_format_str="D-MMM" if isinstance(value, date) else "General")
            sheet.write(row, column, xlwt.Formula(value[1:]) if str(value).startswith("=") else value, style)
    return saved(book)


def ods(rows):
    book, table = OpenDocumentSpreadsheet(), Table(name="Sheet1")
    for values in rows:
        row = TableRow()
        for value in values or [None]:
            row.addElement(ods_cell(value))
        table.addElement(row)
    book.spreadsheet.addElement(table)
    return saved(book)


def ods_cell(value):
    if value is None:
        return TableCell()
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return TableCell(valuetype="float", value=value)
    if value.startswith("="):
        return TableCell(formula="of:" + value)
    cell = TableCell(valuetype="string")
    cell.addElement(P(text=value))
    return cell


def from_1904(book):
    book.epoch = CALENDAR_MAC_1904


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_each_workbook_format_gives_the_same_counts(write):
    assert counts(write(ROWS)) == EXPECTED
    assert reading(write(ROWS)).rows["line"].tolist() == [4, 5]
    assert "sheet 'Sheet1', cell C6: '12a'" in refusal(write([*ROWS, [None, date(2024, 6, 15), "12a"]]))


def test_a_workbook_says_its_own_origin():
    rows = [["date", "count"], [datetime(2024, 8, 12, 9), 1], [44055, 2]]
    assert counts(xlsx(rows, from_1904)) == counts(xls(rows, from_1904=True)) == "2024-08-12 1; 2024-08-13 2"
    assert counts(xls([["date", "count"], [45517, 2]])) == "2024-08-13 2"


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_formula_with_no_saved_value_is_refused_by_cell(write):
    assert "cell B3: the formula has no saved value" in refusal(write(FORMULA))


def test_a_formula_with_a_saved_value_is_that_value():
    assert counts(edited(xlsx(FORMULA), b"<v />", b"<v>7</v>")) == "2024-06-13 5; 2024-06-14 7"


def test_a_placeholder_zero_is_no_saved_value():
    assert "cell B3" in refusal(edited(xlsx(FORMULA), b"<v />", b"<v>0</v>"))


def test_an_unsaved_date_is_refused_and_an_unsaved_total_does_not_matter():
    assert "cell A3" in refusal(xlsx([*FORMULA[:2], ["=A2+1", 5]]))
    assert counts(xlsx([*FORMULA[:2], ["Total", "=SUM(B2:B2)"]])) == "2024-06-13 5"


def test_an_error_cell_is_not_a_blank():
    assert "cell B3: '#REF!'" in refusal(xlsx([*FORMULA[:2], [date(2024, 6, 14), "#REF!"]]))


def test_a_merged_label_reaches_its_rows_and_a_merged_count_is_counted_once():
    rows = [["site", "date", "count"], ["Upper", "2024-06-13", 5], [None, "2024-06-14", None]]
    data = xlsx(rows, lambda book: [book.active.merge_cells(cells) for cells in ("A2:A3", "C2:C3")])
    assert counts(data) == "2024-06-13..2024-06-14 Upper 5"


def test_sheets_named_for_years_are_all_read():
    sheets = {"Notes": [["Read me"]], **{year: [["Date", "Count"], ["13-Jun", 5]] for year in ("2023", "2024")}}
    assert counts(xlsx(sheets)) == "2023-06-13 5; 2024-06-13 5"
    assert "Skipped sheet: Notes." in reading(xlsx(sheets)).skipped


def test_other_sheets_must_be_chosen():
    data = xlsx({"Upper": FORMULA[:2], "Lower": ROWS})
    assert "Upper, Lower. Choose one with --sheet" in refusal(data)
    assert counts(data, sheet="lower") == EXPECTED
    assert "Its sheets are: Upper, Lower" in refusal(data, sheet="Middle")


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_workbook_cut_short_is_refused(write):
    assert "cannot be opened as a workbook" in refusal(write(ROWS)[:900])


def test_dates_that_a_spreadsheet_has_half_swapped_are_refused():
    rows = [["date", "count"], [date(2024, 11, 6), 1], [date(2024, 12, 6), 2], ["13/06/2024", 3]]
    assert "cell A4: '13/06/2024' is text, and the spreadsheet seems to have swapped" in refusal(xlsx(rows))


def test_the_decimal_option_leaves_stored_numbers_alone():
    assert counts(xlsx([*ROWS, [None, date(2024, 6, 15), "1,234"]]), decimal="comma") == EXPECTED + "; 2024-06-15 1.234"


def merged(rows, *ranges):
    return xlsx(rows, lambda book: [book["Sheet1"].merge_cells(cells) for cells in ranges])


def test_a_merged_count_spans_its_days_and_takes_their_effort():
    data = merged([["Date", "Count", "Rods"], *([f"2024-06-1{day}", day, 2] for day in range(3, 8))], "B3:B5")
    assert counts(data) == "2024-06-13 3; 2024-06-14..2024-06-16 4; 2024-06-17 7"
    assert reading(data).rows["effort"].tolist() == [2, 6, 2]


def test_a_count_merged_over_weeks_or_along_a_row_of_days_spans_them():
    weeks = merged([["Week ending", "Count"], ["2024-06-16", 9], ["2024-06-23"], ["2024-06-30", 1]], "B2:B3")
    assert counts(weeks) == "2024-06-10..2024-06-23 9; 2024-06-24..2024-06-30 1"
    days = merged([["Year", "13-Jun", "14-Jun", "15-Jun"], [2024, 1, 9]], "C2:D2")
    assert counts(days) == "2024-06-13 1; 2024-06-14..2024-06-15 9"


def test_a_count_merged_over_classes_or_sites_is_refused():
    assert "cell C2: one figure is merged" in refusal(merged([["Date", "Small", "Large"], ["2024-06-13", 9]], "B2:C2"))
    sites = [["Date", "Site", "Count"], ["2024-06-13", "Left", 9], ["2024-06-13", "Right"]]
    assert "one figure is merged" in refusal(merged(sites, "C2:C3"))
