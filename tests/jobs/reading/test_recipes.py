"""A recipe reads its own file again, reads the next one the same way, and refuses one that does not fit."""

import random
from datetime import date, timedelta

import pytest

from forecasts.core.messages import InputError
from jobs.reading import Misfit, ReadOptions, Recipe, read
from tests.jobs.reading.helpers import as_workbook, reading, xlsx
from tests.jobs.reading.test_properties import SAMPLES

A, B, C = "2024-06-13", "2024-06-14", "2024-06-15"


def recipe_of(data, **options):
    return Recipe.from_toml(reading(data, **options).recipe.to_toml(), "R.toml")


def by(recipe, data, **options):
    return read(data.encode() if isinstance(data, str) else data, "next", ReadOptions(**options), recipe=recipe)


@pytest.mark.parametrize("text", SAMPLES, ids=range(len(SAMPLES)))
def test_a_recipe_survives_being_saved(text):
    options = {"count_column": "Coho"} if "Coho" in text and "Chinook" in text else {}
    first = reading(text, **options)
    assert recipe_of(text, **options) == first.recipe
    assert by(recipe_of(text, **options), text).rows.equals(first.rows)


ROWS = {
    "Date,Up,Down": lambda day, dice, late: f"{day},{dice.randint(5, 30)},{dice.choice(['', 2, 0 if late else 3])}",
    "Date,Length,Sex": lambda day, dice, late: f"{day},{dice.randint(50, 80)},M\n{day},{dice.randint(60, 99)},F",
    "Date,Count": lambda day, dice, late: f"{day},{-50 if late else dice.choice([4, 9, -99])}",
    "Date,Cumulative": lambda day, dice, late: f"{day},{dice.choice(['', day.toordinal() % 1000 * 3])}",
    "Date;Count": lambda day, dice, late: f"{day:%d/%m/%Y};{dice.randint(1, 9)}",
}


@pytest.mark.parametrize("header", ROWS)
@pytest.mark.parametrize("seed", range(4))
def test_under_one_recipe_adding_rows_never_changes_earlier_days(header, seed):
    dice, days = random.Random(seed), [date(2024, 6, 1) + timedelta(n) for n in range(40)]
    lines = [header, *(ROWS[header](day, dice, day > days[19]) for day in days)]
    recipe, whole = recipe_of("\n".join(lines[:21])), None
    for length in (41, 30, 21, 12):
        rows = by(recipe, "\n".join(lines[:length])).rows.dropna(subset="count")
        whole = rows if whole is None else whole
        assert len(rows) and rows.equals(whole[whole["end"] <= rows["end"].max()])


@pytest.mark.parametrize("site", ["North", "Grand Pabos", "Petit Mecatina", "Grand Falls", "Small Creek"])
def test_renaming_a_site_changes_no_class(site):
    def classes(text, **options):
        return reading(text, **options).rows["size_class"].tolist()

    assert classes(f"Date,Site,Grilse,Salmon\n{A},{site},5,2") == ["small", "large"]
    assert classes(f"Date,{site} grilse,{site} salmon\n{A},5,2") == ["small", "large"]
    assert classes(f"Date,{site},Forks\n{A},5,2", count_column=f"{site},Forks") == ["all", "all"]


def test_the_next_file_needs_no_options_whatever_its_format_titles_and_order_of_columns():
    recipe = recipe_of("Date,Chinook,Coho\n13/06/2024,5,7", count_column="Coho")
    for data in ("Weir report\n\nCOHO,Date,Chinook,Notes\n9,01/07/2024,1,rain", as_workbook("Date,Coho\n2024-07-01,9")):
        assert by(recipe, data).rows[["end", "count"]].astype(str).to_numpy().tolist() == [["2024-07-01", "9.0"]]


def test_a_new_year_across_the_columns_fits():
    recipe = recipe_of("Date,2022,2023\n13-Jun,1,2")
    assert by(recipe, "Date,2023,2024\n13-Jun,2,3").rows["count"].tolist() == [2, 3]


def test_the_sheet_is_remembered():
    table = [["date", "count"], [A, 5]]
    recipe = recipe_of(xlsx({"Notes": [["none"]], "Daily": table}))
    assert by(recipe, xlsx({"Draft": [["date", "count"], [A, 9]], "Daily": table})).rows["count"].tolist() == [5]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (f"Date,Species,Grilse\n{B},Salmon,1", "'Salmon'"),
        (f"Date,Species,Grilse,Salmon,Jacks\n{B},Salmon,1,2,3", "'Jacks'"),
        (f"Date,Species,Grilse,Large\n{B},Salmon,1,2", "Large"),
        (f"Date,Species,Grilse,Salmon\n{B},Trout,1,2", "now holds Trout"),
        (f"Counts (thousands)\nDate,Species,Grilse,Salmon\n{B},Salmon,1,2", "different unit"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_by_the_name_of_the_column(text, named):
    with pytest.raises(Misfit, match=named):
        by(recipe_of(f"Date,Species,Grilse,Salmon\n{A},Salmon,5,2"), text)


def test_a_total_that_the_recipe_does_not_know_is_asked_about():
    days = [(A, 120, 70), (B, 300, 90), (C, 41, 33)]
    text = "date,site,count\n" + "".join(f"{d},North,{n}\n{d},South,{s}\n{d},Forks,{n + s}\n" for d, n, s in days)
    assert set(by(recipe_of(text), f"date,site,count\n{A},North,1\n{A},Forks,1").rows["site"]) == {"North"}
    with pytest.raises(InputError, match="Forks"):
        by(recipe_of(f"date,site,count\n{A},North,5"), text)


def test_a_year_in_a_recipe_is_never_used_in_silence():
    recipe = recipe_of("Date,Count\n13-Jun,5", year=2023)
    assert "2023" in by(recipe, "Date,Count\n14-Jun,5").warnings[0]
    assert by(recipe, "Date,Count\n14-Jun,5", year=2024).rows["end"][0].year == 2024


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("format = 1", "format = 9"),
        ('role = "date"', 'role = "dates"'),
        ('quantity = "count"', 'quantity = "kept"'),
        ("source", "sauce"),
        ("[options]", "[options"),
        ("[found]", "[fund]"),
    ],
)
def test_a_damaged_recipe_is_refused(old, new):
    with pytest.raises(InputError, match="not a recipe"):
        Recipe.from_toml(reading(f"date,count\n{A},5").recipe.to_toml().replace(old, new), "R.toml")
