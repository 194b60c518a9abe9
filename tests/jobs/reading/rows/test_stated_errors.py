"""An annual figure's CV, standard error or range."""

import pytest

from forecasts.core.messages import InputError
from jobs.reading import ReadOptions, read

HALF_TO_DOUBLE = 0.365  # the CV of a lognormal whose 95% limits are half and twice its median


def errors(text, error="cv", **options):
    rows = read(text.encode(), "annual.csv", ReadOptions.from_mapping(options)).rows
    return {(row.quantity, row.size_class): getattr(row, error) for row in rows.dropna().itertuples()}


@pytest.mark.parametrize(
    ("header", "cells", "cv"),
    [
        ("cv", "0.2", 0.2),
        ("CV (%)", "20", 0.2),
        ("returns_cv", "0.2", 0.2),
        ("Returns SE", "200", 0.2),
        ("Standard error", "200", 0.2),
        ("lower,upper", "500,2000", HALF_TO_DOUBLE),
        ("returns_low,returns_high", "0,2000", HALF_TO_DOUBLE),
        ("Lower 95% CI,Upper 95% CI", "500,2000", HALF_TO_DOUBLE),
        ("Lower 80%,Upper 80%", "500,2000", 0.583),
        ("Limite inférieure,Limite supérieure", "500,2000", HALF_TO_DOUBLE),
    ],
)
def test_each_way_to_give_an_error(header, cells, cv):
    assert errors(f"year,returns,{header}\n2020,1000,{cells}\n") == {("returns", "all"): pytest.approx(cv, abs=0.001)}


def test_errors_go_to_their_own_quantity_and_class():
    text = "year,small_returns,large_returns,large_escapement,returns_cv,large_returns_cv,large_escapement_se\n"
    result = errors(text + "2020,900,400,300,0.1,0.2,90\n")
    assert result == {("returns", "small"): 0.1, ("returns", "large"): 0.2, ("spawners", "large"): 0.3}


def test_a_long_table_gives_errors_as_columns_or_as_rows():
    text = "year,size_class,quantity,value,common_cv\n2020,all,returns,900,0.3\n2020,all,spawners,700,0.4\n"
    assert errors(text, "common_cv") == {("returns", "all"): 0.3, ("spawners", "all"): 0.4}
    assert errors("year,quantity,value\n2020,returns,900\n2020,returns_cv,0.2\n") == {("returns", "all"): 0.2}


def test_a_column_can_be_named_as_an_error():
    text = "year,returns,Doubt\n2020,1000,0.25\n"
    assert errors(text, "common_cv", column=["Doubt=returns_common_cv"]) == {("returns", "all"): 0.25}
    assert errors(text.replace("0.25", "250"), column=["Doubt=returns_se"]) == {("returns", "all"): 0.25}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("spawners,cv\n2020,1000,800,0.2", "does not say which figure"),
        ("returns_lower\n2020,1000,800", "as two columns"),
        ("cv\n2020,1000,20", "such as 0.2 for 20%"),
        ("CV (%)\n2020,1000,0.15", "take the % out"),
        ("cv\n2020,1000,-0.1", "cannot be negative"),
        ("lower,upper\n2020,1000,1100,1500", "figure must lie between them"),
        ("lower,upper\n2020,1000,900,", "as two columns"),
        ("eggs (millions),eggs se\n2020,1000,6.8,1.2", "not in the same unit"),
        ("range\n2020,1000,800-1300", "as two columns"),
    ],
)
def test_an_error_that_is_not_clear_is_not_guessed_at(text, warning):
    reading = read(f"year,returns,{text}\n".encode(), "annual.csv")
    assert "cv" not in reading.rows and warning in reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("returns,cv,cv\n2020,1000,0.1,0.2", "cv"),
        ("quantity,value\n2020,returns_cv,0.2", "no dated figures"),
    ],
)
def test_a_table_that_cannot_be_read_is_refused(text, complaint):
    with pytest.raises(InputError, match=complaint):
        errors(f"year,{text}\n")
