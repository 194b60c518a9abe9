"""A river's tables go through the one reader."""

import pytest

from forecasts.core.messages import InputError
from jobs.rivers import load_river
from tests.jobs.reading.helpers import as_workbook, in_both_formats


@pytest.fixture
def load(tmp_path):
    def load(name, data, ending=".csv"):
        (tmp_path / "river.toml").touch()
        (tmp_path / (name + ending)).write_bytes(data.encode() if isinstance(data, str) else data)
        return load_river(tmp_path).tables[name].to_dict("records")

    return load


@in_both_formats
@pytest.mark.parametrize(
    "text",
    [
        "Season,Fence count,\nyear,small,large\n2022,310,142",
        "Year,Fence count,\n,Small,Large\n2022,310,142",
        "My River\n\nYear,Grilse,Salmon,Total\n2022,310,142,452\nMean,310,142,452\nSource: the crew",
        "Année;Rédibermarins;Madeleineaux\n2022;142;310",
        "Year / Année,Small salmon / Petit saumon,Large salmon / Grand saumon\n2022,310,142",
        "year,small,large\n,fish,fish\n2022,310,142",
        "year,small (thousands),large (thousands)\n2022,0.31,0.142",
        "Counts in thousands\nyear,small,large\n2022,0.31,0.142",
    ],
)
def test_a_fence_table_in_any_layout(load, saved_as, text):
    assert load("fence", saved_as(text)) == [{"year": 2022, "small": 310, "large": 142}]


def test_bands_over_an_angling_table(load):
    text = ",Grilse,,Salmon,,\nYear,Kept,Released,Kept,Released,Rod days\n2022,30,4,0,14,200"
    figures = {"small_kept": 30, "small_released": 4, "large_kept": 0, "large_released": 14, "effort_rod_days": 200}
    assert load("angling", as_workbook(text), ".xlsx") == [{"year": 2022, **figures}]


def test_a_saved_page(load):
    page = "<html><table><tr><th>Year<th>Small<th>Large<tr><td>2022<td>1,310<td>142</table></html>"
    assert load("fence", page, ".html") == [{"year": 2022, "small": 1310, "large": 142}]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("fence", "year,small (kg),large\n2022,310,142", "is a weight"),
        ("fence", "year,small,large\n,kg,kg\n2022,310,142", "is a weight"),
        ("angling", "year,small_catch,Effort (hours)\n2022,31,900", "in rod days"),
        ("fence", "year,Grilse,1SW,large\n2022,310,300,142", "both 'Grilse' and '1SW'"),
        ("fence", "year,small,small,large\n2022,310,300,142", "two columns"),
        ("fence", "<html><title>Sign in</title></html>", "login"),
    ],
)
def test_what_would_give_a_wrong_number_is_refused(load, name, text, cause):
    with pytest.raises(InputError, match=cause):
        load(name, text)


def test_a_gap_that_is_written_as_a_code_is_a_gap(load):
    assert str(load("fence", "year,small,large\n2022,-999,142")[0]["small"]) == "nan"


def test_a_total_under_any_name_is_not_added_to_its_parts(load):
    text = "year,method,tributary,small,large\n2022,dive,North,40,21\n2022,dive,South,15,9\n2022,dive,Main,55,30"
    assert [row["tributary"] for row in load("spawner_counts", text)] == ["North", "South", "total"]
    text = "river,year,small_catch,large_catch,effort_rod_days\nA,2022,40,21,90\nB,2022,15,9,70\nSFA 19,2022,55,30,160"
    assert [row["river"] for row in load("angling_by_river", text)] == ["A", "B"]
