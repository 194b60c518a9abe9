"""Invented layouts of the kinds that field crews keep."""

import pytest

from tests.jobs.reading.helpers import counts, reading, refusal, warnings

TWO_DAYS = "2024-06-13 5; 2024-06-14 7"
TWO_CLASSES = "2024-06-13 small 5; 2024-06-13 large 7"
TWO_YEARS = "2023-06-13 1; 2023-06-14 2; 2024-06-13 5; 2024-06-14 7"

SAME_TWO_DAYS = {
    "plain": "date,count\n2024-06-13,5\n2024-06-14,7\n",
    "newest first": "DATE , Count \n2024-06-14,7\n2024-06-13,5",
    "bars": "date|count\r2024-06-13|5\r2024-06-14|7\r",
    "aligned": "Date         Daily count\n2024-06-13   5\n2024-06-14   7\n",
    "single spaces": "date count\n2024-06-13 5\n2024-06-14 7\n",
    "stated separator": "sep=;\ndate;count\n2024-06-13;5\n2024-06-14;7\n",
    "markdown": "| date | count |\n|---|---|\n| 2024-06-13 | 5 |\n| 2024-06-14 | 7 |\n",
    "title with commas": "Fence, river, 2024\n\nDate;Nombre de poissons\n13/06/2024;5,0\n14/06/2024;7,0\n",
    "details above": "Year,2024\nDate,2024-09-01\nPeriod,Summer\nCrew,3\n\nDate,Count\n2024-06-13,5\n2024-06-14,7\n",
    "comment lines": "# exported, with care\ndate,count\n# fence in\n2024-06-13,5\n2024-06-14,7\n",
    "units row": "date,count,temp\nyyyy-mm-dd,fish,C\n2024-06-13,5,11\n2024-06-14,7,12\n",
    "repeated header": "date,count\n2024-06-13,5\n\nPage 2\ndate,count\n2024-06-14,7\n",
    "header changes order": "date,count,temp\n2024-06-13,5,11\ndate,temp,count\n2024-06-14,12,7\n",
    "header sorted to the end": "2024-06-13,5\ndate,count\n2024-06-14,7\n",
    "subtotals": "date,count\n2024-06-13,5\n2024-06-14,7\nWeek 24,12\nJune,12\nSous-total,12\nMean,6\nTOTAL:,12\n",
    "unlabelled total": "date,count\n2024-06-13,5\n2024-06-14,7\n,12\n",
    "total labelled elsewhere": "notes,date,count\n,2024-06-13,5\n,2024-06-14,7\nSeason to date,,40\n",
    "summary table below": "date,count\n2024-06-13,5\n2024-06-14,7\n\nYear,Total\n2023,400\n2022,300\n",
    "remark that names a date": "date,count\n2024-06-13,5\nDate unknown,see the log\n2024-06-14,7\n",
    "remark over two lines": 'date,count,notes\n2024-06-13,5,"rain,\nthen sun"\n2024-06-14,7,\n',
    "remark with a bare comma": "date,count,notes\n2024-06-13,5,rain, then sun\n2024-06-14,7,\n",
    "row numbers from R": '"","date","count"\n"1","2024-06-13",5\n"2","2024-06-14",7\n',
    "row numbers": "No.,Date,Chinook\n1,2024-06-13,5\n2,2024-06-14,7\n",
    "weekly sums in a bare column": "Date,Count,\n2024-06-13,5,\n2024-06-14,7,12\n",
    "total named in a remark": "date,count,type\n2024-06-13,5,daily\n2024-06-14,7,daily\n2024-06-14,12,Subtotal\n",
    "daily beside cumulative": "Date,Daily,Cumulative,Water Temp (°C)\n2024-06-13,5,105,9\n2024-06-14,7,112,9\n",
    "daily beside total": "Date,Daily count,Total\n2024-06-13,5,105\n2024-06-14,7,112\n",
    "daily beside an average": "Date,2024,2014-2023 average\n6/13,5,3.5\n6/14,7,4.5\n",
    "weekday column": "Day,Date,# Fish\nThu,2024-06-13,5\nFri,2024-06-14,7\n",
    "week beside date": "Week,Date,Catch\n24,2024-06-13,5\n24,2024-06-14,7\n",
    "hours beside date": "Date,Start,End,Count\n2024-06-13,08:00,16:00,5\n2024-06-14,08:00,16:00,7\n",
    "unknown date header": "Fecha,Count\n2024-06-13,5\n2024-06-14,7\n",
    "no header": "2024-06-13,5\n2024-06-14,7\n",
    "parts": "Année;Mois;Jour;Effectif\n2024;juin;13;5\n2024;juin;14;7\n",
    "parts written once": "Year,Month,Date,Count\n2024,June,13,5\n,,14,7\n,June total,,12\n",
    "day of the year": "year,julian,count\n2024,165,5\n2024,166,7\n",
    "year in the title": "Fence counts 2024\nPrinted 2025-01-05\nDate,Count\nJune 13,5\nJune 14,7\n",
    "month in the title": "Fence counts - June 2024\nDay,Count\n13,5\n14,7\n",
    "running totals": "Date,Total to date\n2024-06-13,5\n2024-06-14,12\n",
    "running totals in French": "Date;Cumul\n13 juin 2024;5\n14 juin 2024;12\n",
    "JSON rows": '[{"date": "2024-06-13", "count": 5}, {"count": "7", "date": "2024-06-14"}]',
    "JSON under a key": '{"counts": [{"date": "2024-06-13", "count": 5}, {"date": "2024-06-14", "count": 7.0}]}',
    "JSON columns": '{"COLUMNS": ["COUNTDATE", "FISHCOUNT"], "DATA": [["June, 13 2024 00:00:00", 5], '
    '["June, 14 2024 00:00:00", 7]]}',
}

SAME_TWO_YEARS = {
    "years across": "Date,2023,2024,Total\n13-Jun,1,5,6\n14-Jun,2,7,9\nTotal,3,12,15\n",
    "blank corner": ",2023,2024\n6/13,1,5\n6/14,2,7\n",
    "next year still empty": "Date,2023,2024,2025,Count\n6/13,1,5,,\n6/14,2,7,,\n",
    "as R names them": "day,X2023,X2024\n13 June,1,5\n14 June,2,7\n",
    "footnoted year": "Date,2023,2024 (preliminary)\n6/13,1,5\n6/14,2,7\n",
    "placeholder year": "Date,2023,2024\n1900-06-13,1,5\n1900-06-14,2,7\n",
    "month and day": "Month,Day,2023,2024\n6,13,1,5\n6,14,2,7\n",
    "padding": "Date,2023,2024\n2/29,,\n6/12,,NA\n6/13,1,5\n6/14,2,7\n6/15,,\n",
    "cumulative above the years": ",Cumulative,Cumulative\nDate,2023,2024\n6/13,1,5\n6/14,3,12\n",
    "years above": ",2023,,2024,\nDate,Daily,Cum,Daily,Cum\n6/13,1,1,5,5\n6/14,2,3,7,12\n",
    "years beside the date": "Date,2023,,2024,\n,Daily,Cum,Daily,Cum\n6/13,1,1,5,5\n6/14,2,3,7,12\n",
    "year rows": "Date,Count\n2023,\n13-Jun,1\n14-Jun,2\n2024 season,\n13-Jun,5\n14-Jun,7\n",
    "titled blocks": "Fence 2023\nDate,Count\n13-Jun,1\n14-Jun,2\n\nFence 2024\nDate,Count\n13-Jun,5\n14-Jun,7\n",
    "side by side": "2023,,,2024,\nDate,Count,,Date,Count\n13-Jun,1,,13-Jun,5\n14-Jun,2,,14-Jun,7\n",
    "year beside a typed date": "year,date,count\n2023,2025-06-13,1\n2023,2025-06-14,2\n2024,2025-06-13,5\n"
    "2024,2025-06-14,7\n",
    "days across": "Year,6/12,6/13,6/14,6/15,6/16,Total\n2023,,1,2,,,3\n2024,,5,7,,,12\n",
    "months across": "Year,Day,May,June\n2023,13,,1\n2023,14,,2\n2023,31,,\n2024,13,,5\n2024,14,,7\n",
    "running totals by year": "date,cumulative\n2023-06-13,1\n2023-06-14,3\n2024-06-13,5\n2024-06-14,12\n",
}

SAME_TWO_CLASSES = {
    "English": "Date,Grilse,Salmon,Total,Trout\n2024-06-13,5,7,12,3\n",
    "sea ages": "date,1SW,MSW\n2024-06-13,5,7\n",
    "large first": "date,large,small\n2024-06-13,7,5\n",
    "French": "DATE;MADELEINEAUX;RÉDIBERMARINS;Température\n13/06/2024;5;7;12,5\n",
    "French sizes": "Date;Petits saumons;Grands saumons;Total saumons\n13/06/2024;5;7;12\n",
    "lengths": "Date,Small (<63 cm),Large (>=63 cm)\n2024-06-13,5,7\n",
    "with running totals": "Date,Grilse,Grilse to date,Salmon,Salmon to date\n2024-06-13,5,50,7,70\n",
    "with totals by class": "Date,Grilse,Salmon,Total grilse,Total salmon\n2024-06-13,5,7,50,70\n",
    "with parts of a class": "date,small,large,small_clipped,large_clipped\n2024-06-13,5,7,1,2\n",
    "two-row header": "Date,Grilse,,Salmon,\n,Daily,Total,Daily,Total\n2024-06-13,5,50,7,70\n",
    "a column of classes": "date,Size Class,count\n2024-06-13,Grilse,5\n2024-06-13,Salmon,7\n2024-06-13,Total,12\n",
    "under species": "date,espèce,nombre\n2024-06-13,madeleineau,5\n2024-06-13,rédibermarin,7\n",
    "a section for each": "Date,Count\nGrilse,\n2024-06-13,5\nSalmon,\n2024-06-13,7\n",
    "date written once": "date,size,count\n2024-06-13,small,5\n,large,7\n",
}


@pytest.mark.parametrize("layout", SAME_TWO_DAYS)
def test_every_layout_of_two_days_gives_the_same_counts(layout):
    assert counts(SAME_TWO_DAYS[layout]) == TWO_DAYS


@pytest.mark.parametrize("layout", SAME_TWO_YEARS)
def test_every_layout_of_two_years_gives_the_same_counts(layout):
    assert counts(SAME_TWO_YEARS[layout]) == TWO_YEARS


@pytest.mark.parametrize("layout", SAME_TWO_CLASSES)
def test_every_layout_of_two_size_classes_gives_the_same_counts(layout):
    assert counts(SAME_TWO_CLASSES[layout]) == TWO_CLASSES


@pytest.mark.parametrize(
    ("text", "remedy", "options", "expected"),
    [
        ("Date,Chinook,Coho\n2024-06-13,5,7", "--count-column", {"count_column": "coho"}, "2024-06-13 7"),
        ("Date,Chinook,Jacks\n2024-06-13,5,7", "--count-column", {"count_column": "Chinook"}, "2024-06-13 5"),
        ("Date,Total,Large\n2024-06-13,5,2", "--count-column", {"count_column": "Total"}, "2024-06-13 5"),
        ("Date,Count,2023,2022\n2024-06-13,5,1,4", "--count-column", {"count_column": "Count"}, "2024-06-13 5"),
        ("Date,Left,Right\n2024-06-13,5,7", "--count-column", {"count_column": "Left,Right"},
         "2024-06-13 Left 5; 2024-06-13 Right 7"),
        ("Date,Wild grilse,Hatchery grilse,Salmon\n2024-06-13,2,3,7", "--count-column",
         {"count_column": "Wild grilse,Hatchery grilse,Salmon", "duplicates": "add"}, TWO_CLASSES),
        ("Date,A,B\n2024-06-13,5,7", "--count-column", {"column": ["A=small", "B=large"]}, TWO_CLASSES),
        ("Date,Coho 2023,Chum 2023,Coho 2024,Chum 2024\n6/13,1,0,5,0\n6/14,2,0,7,0", "--count-column",
         {"count_column": "coho"}, TWO_YEARS),
        ("date,species,count\n2024-06-13,Coho,5\n2024-06-14,Chum,7", '--where "species=Coho"',
         {"where": "Species=coho"}, "2024-06-13 5"),
        ("date,gear,count\n2024-06-13,net,5\n2024-06-13,wheel,5", '--where "gear=net"', {"where": "gear=net"},
         "2024-06-13 5"),
        ("Date set,Date lifted,Catch\n2024-06-12,2024-06-13,5", "--date-column", {"date_column": "date lifted"},
         "2024-06-13 5"),
        ("Date,Count\n13-Jun,5\n14-Jun,7", "--year", {"year": 2024}, TWO_DAYS),
        ("date,fishery,catch\n2024-06-13,test,5", "--kind", {"kind": "counts"}, "2024-06-13 5"),
        ("Cumulative passage\nDate,Count\n2024-06-13,5\n2024-06-14,12", "--cumulative", {"cumulative": True}, TWO_DAYS),
    ],
)  # fmt: skip
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(text, remedy, options, expected):
    assert remedy in refusal(text)
    assert counts(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,count\n2024-06-13,5\n\n2024-06-31,7", "f, line 4: '2024-06-31' is not a date"),
        ("date,count\n2024-06-13,5\nJnue 14 2024,7", "line 3: 'Jnue 14 2024' is not a date"),
        ("date,count\n2024-06-13,5\n2024-06-14,6\n,7", "line 4: there is a figure but no date"),
        ("year,month,day,count\n2024,6,13,5\n2024,6,,7\n2024,6,15,1", "line 3"),
        ("Date,2023,2024\n2/28,1,1\n2/29,4,1", "line 3: '2/29 2023' is not a date"),
        ("date,count\n2024-06-13,1,234", "line 2: the row has more cells than the header"),
        ('date,count,note\n2024-06-13,5,"a\n2024-06-14,7,b\n2024-06-15,7,c"', "line 2: a quotation mark"),
        ('date,count,note\n2024-06-13,5,\n2024-06-14,7,"b\n2024-06-15,7,c', "line 3: a quotation mark"),
        ('date,count,note\n2024-06-13,5,"a\nb"\n2024-06-14,x,', "line 4: 'x'"),
        ("date  small  large\n2024-06-13  5  7\n2024-06-14     7", "line 3: the columns are separated by spaces"),
        ("year,date,count\n2024,2024-06-13,5\n2024,2024-06-14,5\n2021,2024-06-15,5", "line 4: the date is in 2024"),
        ("date,count\n2024-06-13,5\n2024-06-14 (week 2),7", "line 3"),
        ("date,count\n2024-06-13,5\n2024-06-31,12a", "line 3"),
        ("Date,Mean length\n2024-06-13,61", "no column of figures"),
        ("date,count,count\n2024-06-13,5,7", "--count-column"),
        ("date,count\n", "no table with rows"),
        (" \n", "is empty"),
        ("<!DOCTYPE html><html><body>503</body></html>", "web page"),
        ("%PDF-1.7 ...", "not a table"),
        ('{"error": "busy"}', "no table with rows"),
        ('{"rows": []}', "no rows"),
        ('[{"date": "2024-06-13", "count": 5}', "cut short"),
        ('[{"date": "2024-06-13", "count": 5}, {"date": "2024-06-14", "count": true}]', "f, row 2: 'true'"),
        ('[{"date": "2024-06-13", "count": 5}, {"date": "2024-06-14", "count": [1]}]', "f, row 2"),
    ],
)
def test_a_faulty_file_is_refused_by_line_and_cause(text, cause):
    assert cause in refusal(text)


def test_an_unknown_column_or_value_lists_the_known_ones():
    text = "date,gear,count\n2024-06-13,net,5"
    assert "date, gear, count" in refusal(text, count_column="Coho")
    assert "date, gear, count" in refusal(text, column="Coho=large")
    assert "The column holds: net" in refusal(text, where="gear=seine")


def test_whatever_is_skipped_is_reported():
    result = reading("Fence\ndate,count,temp\n2024-06-13,5,9\n\nraining\ndate,count,temp\n2024-06-14,7,9\nTotal,12,")
    assert set(result.skipped) == {
        "Skipped titles and notes: 1 (line 1).",
        "Skipped empty rows: 1 (line 4).",
        "Skipped rows with no date and no figure: 1 (line 5).",
        "Skipped repeated headers: 1 (line 6).",
        "Skipped totals and other summary rows: 1 (line 8).",
        "Skipped column: temp.",
    }
    assert result.rows["line"].tolist() == [3, 7]


def test_a_plain_file_has_nothing_to_report():
    result = reading("start,end,site,size_class,count,effort\n2024-06-01,2024-06-15,camp,small,5,12.5")
    assert (result.warnings, result.skipped, result.rows["effort"].tolist()) == ((), (), [12.5])


def test_size_classes_that_miss_their_total_are_flagged():
    assert "line 2: the size classes do not add up" in warnings("Date,Small,Large,Total\n2024-06-13,5,7,13")


def test_salmon_alone_is_the_species_and_other_class_names_are_kept():
    assert counts("date,salmon\n2024-06-13,5") == "2024-06-13 5"
    assert counts("date,size_class,count\n2024-06-13,jack,5") == "2024-06-13 jack 5"
    assert counts("date,count\n2024-06-13,5", size_class="large") == "2024-06-13 large 5"


def test_a_site_spelled_in_two_ways_is_one_site():
    text = "date,site,count\n2024-06-13,Rivière,5\n2024-06-14, RIVIE\u0300RE ,7"
    assert counts(text) == "2024-06-13 Rivière 5; 2024-06-14 Rivière 7"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac-roman", "cp850"])
def test_french_text_is_read_in_any_common_encoding(encoding):
    text = "Date\tSite\tRédibermarins\r\n13 août 2024\tRivière\t5\r\n"
    assert counts(text.encode(encoding)) == "2024-08-13 Rivière large 5"


def test_another_code_page_is_flagged_until_it_is_named():
    data = "date,site,count\n2024-06-13,Поной,5".encode("cp1251")
    assert "--encoding" in warnings(data)
    assert counts(data, encoding="cp1251") == "2024-06-13 Поной 5"


def test_titles_over_repeated_headers_name_the_sites():
    text = "Upper trap 2024\nDate,Count\n13-Jun,5\n\nLower trap 2024\nDate,Count\n13-Jun,5"
    assert counts(text) == "2024-06-13 Upper trap 5; 2024-06-13 Lower trap 5"


def test_a_site_beside_json_rows_holds_for_them_all():
    assert counts('{"site": "fence", "rows": [{"date": "2024-06-13", "count": 5}]}') == "2024-06-13 fence 5"


def test_a_zero_on_a_day_that_the_fence_was_out_is_flagged():
    assert "line 3: the count is zero" in warnings("date,count,notes\n2024-06-13,5,\n2024-06-14,0,Fence out")


def test_windows_rows_added_to_a_utf8_file_name_the_same_site():
    data = "date,site,count\n2024-06-13,Rivière,5\n".encode() + "2024-06-14,Rivière,7\n".encode("cp1252")
    assert counts(data) == "2024-06-13 Rivière 5; 2024-06-14 Rivière 7"


@pytest.mark.parametrize("corner", ["Year", "", "Year/Month", "Month"])
def test_years_by_months(corner):
    text = f"Upstream counts\n{corner},Jan,Feb,Mar,Total\n2023,1,2,3,6\n2024,4,,,4\nAverage,2.5,2,3,5"
    expected = "2023-01-01..2023-01-31 1; 2023-02-01..2023-02-28 2; 2023-03-01..2023-03-31 3; 2024-01-01..2024-01-31 4"
    assert counts(text) == counts(text, kind="counts") == expected
    assert "Skipped column: Total." in reading(text).skipped


def test_a_season_of_months_runs_on_past_new_year():
    assert counts("Season,Nov,Dec,Jan\n2023-24,1,2,3").endswith("2023-12-31 2; 2024-01-01..2024-01-31 3")


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Year,Wk 29,Wk 30,Wk 31", {}),
        ("Year,Std week 29,Std week 30,Std week 31", {}),
        (",W29,W30,W31", {}),
        ("Year/Week,29,30,31", {}),
        (",Week\nYear,29,30,31", {}),
        ("Year,29,30,31", {"weeks": "standard"}),
    ],
)
def test_years_by_weeks(header, options):
    assert counts(f"{header},Total\n2023,,5,,5\n2024,,7,,7", **options) == (
        "2023-07-23..2023-07-29 5; 2024-07-23..2024-07-29 7"
    )


def test_bare_numbers_across_are_not_guessed_to_be_weeks():
    assert "--weeks standard" in refusal("Year,5,6,7\n2024,1,2,3")


@pytest.mark.parametrize("end", [",", ""])
def test_a_thousands_comma_that_spills_into_the_notes_is_refused(end):
    text = f"date,count,notes\n2024-06-13,950{end}\n2024-06-14,1,234\n2024-06-15,870{end}"
    assert "line 3: 1,234 may be one number" in refusal(text)
    assert "2024-06-14 1;" in counts(text, column="notes=ignore")
    assert counts("date,count,notes\n2024-06-13,5,\n2024-06-14,7,234") == TWO_DAYS


def test_a_thousands_comma_that_spills_into_a_column_of_numbers_is_flagged():
    assert "1,234" in warnings("date,count,temp\n2024-06-13,950,11\n2024-06-14,1,234\n2024-06-15,870,12")
    assert not warnings("date,count,flow\n2024-06-13,950,180\n2024-06-14,1,234\n2024-06-15,870,190")


@pytest.mark.parametrize("key", ["cuont", "counts", "fish seen"])
def test_a_json_key_in_the_place_of_the_count_is_refused(key):
    text = f'[{{"date": "2024-06-13", "count": 5}}, {{"date": "2024-06-14", "{key}": 7}}]'
    assert f"row 2: the row has '{key}' where others have 'count'" in refusal(text)


def test_a_json_row_may_leave_its_count_out():
    text = '[{"date": "2024-06-13", "count": 5}, {"date": "2024-06-14", "temp": 7, "why": "flood"}]'
    assert counts(text) == "2024-06-13 5; 2024-06-14 nan"
