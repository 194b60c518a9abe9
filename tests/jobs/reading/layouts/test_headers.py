"""Hours across the columns, bands, bilingual headers, and names that fit two columns."""

import pytest

from tests.jobs.reading.helpers import counts, figures, following, in_both_formats, refusal, warnings, xlsx

A, B = "2024-06-13", "2024-06-14"
HOURS = range(24)


def across(names, before="Date", after=""):
    rows = [f"{day},{','.join([str(fish)] * len(names))}" for day, fish in ((A, 2), (B, 3))]
    totals = [f",{fish * len(names)}" if after else "" for fish in (2, 3)]
    return "\n".join([f"{before},{','.join(map(str, names))}{after}", *map(str.__add__, rows, totals)])


@in_both_formats
@pytest.mark.parametrize("after", ["", ",Total", ",Daily total"])
@pytest.mark.parametrize(
    "names",
    [
        HOURS,
        range(1, 25),
        range(5, 22),
        [0, 6, 12, 18],
        [f"{hour:02}:00" for hour in HOURS],
        [f"{hour:02}00" for hour in HOURS],
        [f"{hour}h" for hour in HOURS],
        [f"H{hour}" for hour in HOURS],
        [f"Hour {hour}" for hour in HOURS],
        ["0-6", "6-12", "12-18", "18-24"],
        ["0000-0800", "0800-1600", "1600-2400"],
        ["6 am", "12 pm", "6 pm"],
        ["Matin", "Après-midi", "Soir"],
        ["Day", "Night"],
        ["Period 1", "Period 2", "Period 3"],
        ["AM count", "PM count"],
    ],
    ids=lambda names: str(names[1]),
)
def test_parts_of_the_day_add_up(saved_as, names, after):
    assert figures(saved_as(across(names, after=after))) == f"13 {2 * len(names)}; 14 {3 * len(names)}"


def test_hours_under_a_band_or_by_class_or_direction():
    hours = ",".join(map(str, range(6)))
    assert figures(f"Date,Hour,,,,,\n,{hours}\n{A},1,1,1,1,1,2") == "13 7"
    assert figures(f",AM,,PM,\nDate,Grilse,Salmon,Grilse,Salmon\n{A},1,2,3,4") == "13 small 4; 13 large 6"
    assert figures(f"Date,Up AM,Up PM,Down AM,Down PM\n{A},5,6,1,2") == "13 8"
    assert figures(f"Date,Bank,{hours}\n{A},Left,1,1,1,1,1,2\n{A},Right,0,0,0,0,0,2", duplicates="add") == "13 9"
    assert figures(f"Year,Month,Day,{hours}\n2024,6,13,1,1,1,1,1,2") == "13 7"


def test_a_total_that_is_not_the_sum_of_the_hours_is_asked_about():
    text = f"Date,AM,PM,Total\n{A},2,3,30\n{B},1,1,12"
    assert following(text, "--count-column") == "13 30; 14 12"
    assert following(text, "ignore") == "13 5; 14 2"


def test_numbered_traps_and_temperatures_are_not_hours_to_add():
    assert "--count-column" in refusal(f"Date,Trap 1,Trap 2\n{A},2,3")
    assert "--count-column" in refusal(f"Date,1,2,3\n{A},2,3,4")
    assert figures(f"Date,Count,Temp AM,Temp PM\n{A},2,11,14") == "13 2"


BANDS = {
    "a row that says nothing": ",Made-up River,,,\n,2023,,2024,\n,Est.,Est.,Est.,Est.\nDate,Daily,Cum,Daily,Cum",
    "years below": "Date,2023,,2024,\n,Coho,,Coho,\n,Daily,Cum,Daily,Cum",
    "an empty row between": ",2023,,2024,\n,,,,\nDate,Daily,Cum,Daily,Cum",
    "labelled band": "Year:,2023,,2024,\nDate,Daily,Cum,Daily,Cum",
    "bands over the second column": ",,2023,,2024\nDate,Daily,Cum,Daily,Cum",
    "units too": ",2023,,2024,\nDate,Nombre,Cumul,Nombre,Cumul\n,(n),(n),(n),(n)",
}  # fmt: skip


@in_both_formats
@pytest.mark.parametrize("name", BANDS)
def test_years_in_bands(saved_as, name):
    text = BANDS[name] + "\n13-Jun,1,1,5,5\n14-Jun,2,3,7,12"
    assert counts(saved_as(text)) == "2023-06-13 1; 2023-06-14 2; 2024-06-13 5; 2024-06-14 7"


SPECIES = (
    ",,Spring Chinook,,,,Coho,,,\nDate,Flow,Adult,,Jack,,Adult,,Jack,\n,,Daily,Cum,Daily,Cum,Daily,Cum,Daily,Cum\n"
    f"{A},900,10,10,2,2,5,5,1,1"
)


@in_both_formats
def test_species_in_bands(saved_as):
    data = saved_as(SPECIES)
    assert "Coho Adult Daily" in refusal(data)
    assert figures(data, count_column="Coho") == "13 jack 1; 13 adult 5"
    assert figures(data, count_column="Chinook") == "13 jack 2; 13 adult 10"
    assert figures(data, count_column="Coho Adult Daily") == "13 adult 5"
    assert "matches several columns" in refusal(data, count_column="Adult Daily")


def test_bands_of_years_over_bands_of_classes():
    text = ",2023,,,,2024,,,\n,Grilse,,Salmon,,Grilse,,Salmon,\nDate" + ",Up,Down" * 4
    text += "\n13-Jun,5,1,3,0,9,2,6,1"
    assert figures(text) == "13 small 4; 13 large 3; 13 small 7; 13 large 5"


def test_the_day_of_the_month_under_date():
    rows = [[None, "Année :", 2022], [], ["Date", "Débit", "Nombre"], [13, 20.5, 4]]
    assert counts(xlsx({"Mai": rows, "Juin": rows})) == "2022-05-13 4; 2022-06-13 4"
    assert "only a day of the month" in refusal("Date,Count\n13,4\n14,5")


@in_both_formats
@pytest.mark.parametrize(
    "header",
    [
        "Year / Année,Month / Mois,Day / Jour,Small salmon / Petit saumon,Large salmon / Grand saumon",
        "Année/Year,Mois/Month,Jour/Day,Madeleineaux/Grilse,Rédibermarins/Salmon",
        "Year - Année,Month - Mois,Day - Jour,Small - Petit,Large - Grand",
        "Year (Année),Month (Mois),Day (Jour),Grilse (Madeleineau),Salmon (Saumon)",
        "YEAR_ANNEE,MONTH_MOIS,DAY_JOUR,1SW_1HM,MSW_PHM",
        "Year / Année du relevé,Month / Mois,Day / Quantième,Small / Petits individus,Large / Gros",
        "Year,Month,Day,Small,Large\nAnnée,Mois,Jour,Petits,Gros",
    ],
)
def test_bilingual_headers(saved_as, header):
    assert counts(saved_as(f"{header}\n2024,6,13,5,7")) == "2024-06-13 small 5; 2024-06-13 large 7"


def test_either_language_names_a_column():
    text = f"Date / Date,Species / Espèce,Site / Emplacement,Count / Nombre\n{A},Salmon,Forks,5\n{A},Trout,Forks,7"
    assert figures(text, where="Espèce=Salmon") == following(text, "--where") == "13 Forks 5"


@pytest.mark.parametrize(
    "header",
    [
        "Year / Année,Returns / Montaisons,Spawners / Géniteurs",
        "Année,Montaison totale,Échappement",
        "Année,Retours tot.,Reproducteurs",
        "Year,Total returns,Escapement",
    ],
)
def test_annual_headers(header):
    assert figures(f"{header}\n2023,700,610") == "2023 returns 700; 2023 spawners 610"


@pytest.mark.parametrize("week", ["Management Week", "Mgmt wk", "Semaine de gestion", "Fishing week no."])
def test_weeks_under_any_name(week):
    text = f"Year,{week},Count\n2022,30,10\n2022,31,20"
    assert counts(text) == "2022-07-23..2022-07-29 10; 2022-07-30..2022-08-05 20"
    assert "--weeks" in warnings(text)


def test_several_rows_a_year_are_not_called_a_row_a_year():
    text = "Year,SW,Count\n2022,30,10\n2022,31,20"
    assert "several rows for one year" in refusal(text)
    assert following(text, "=week") == "29 10; 5 20"


@in_both_formats
@pytest.mark.parametrize(
    ("header", "options", "settled", "expected"),
    [
        ("Count,Count", {"count_column": "Count"}, {"count_column": "#3"}, "13 7"),
        ("Count,Count", {"column": "Count=large"}, {"column": ["#2=small", "#3=large"]}, "13 small 5; 13 large 7"),
        ("Kept,Kept", {"kind": "removals"}, {"column": "#2=ignore"}, "13 7 nan"),
        ("Flow,Flow", {}, {"column": "#2=ignore"}, "13 Flow 7"),
    ],
)
def test_a_name_that_fits_two_columns_never_picks_the_first(saved_as, header, options, settled, expected):
    data = saved_as(f"Date,{header}\n{A},5,7")
    assert all(place in refusal(data, **options) for place in ("#2", "#3"))
    assert figures(data, **settled) == expected


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"Date,Effort,Effort,Catch\n{A},5,7,1", {}),
        (f"Date,Site,Site,Count\n{A},a,b,1", {}),
        (f"Date,Gear,Gear,Count\n{A},net,trap,1", {"where": "Gear=net"}),
        ("Year,Returns,Returns\n2023,5,7", {}),
        (f"Count,Date,Date\n1,{A},{B}", {"date_column": "Date"}),
    ],
)
def test_nor_does_any_other_use_of_a_name(text, options):
    assert all(place in refusal(text, **options) for place in ("#2", "#3"))


def test_columns_that_only_repeat_each_other_need_no_choice():
    assert figures(f"Date,Temp,Date,Count\n{A},11,{A},5\n{B},12,NA,7") == "13 5; 14 7"
    assert figures(f"Date,Count,Count\n{A},5,5", count_column="Count") == "13 5"


def test_a_row_of_units_can_settle_the_order_of_dates():
    assert counts("Date,Count,Temp\ndd/mm/yyyy,fish,C\n03/06/2024,5,11") == "2024-06-03 5"


def test_a_bilingual_month():
    assert counts("Year,Month,Day,Count\n2024,June / Juin,13,5") == "2024-06-13 5"


def test_a_year_is_not_lost_for_want_of_its_daily_column():
    assert "'2023 Cum'" in refusal(",2023,,2024,\nDate,Daily,Cum,Daily,Cum\n13-Jun,,1,5,5\n14-Jun,,3,7,12")


def test_hours_beside_an_unknown_header_for_the_dates():
    assert figures(across([0.0, 6.0, 12.0, 18.0], "Fecha")) == "13 8; 14 12"
