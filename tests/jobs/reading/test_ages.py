import pytest

from forecasts import InputError
from jobs.reading.ages import read_ages


def figures(text):
    rows = read_ages(text.encode(), "ages.csv")
    return {(row.year, row.quantity): row.value for row in rows.itertuples()}


TWO_YEARS = {(2020, "ocean_1"): 1200, (2020, "ocean_2"): 300, (2021, "ocean_1"): 900, (2021, "ocean_2"): 450}


@pytest.mark.parametrize(
    "text",
    [
        "year,ocean_1,ocean_2\n2020,1200,300\n2021,900,450",
        'Returns by age\n\nYear,1SW,2SW,MSW,Total\n2020,"1,200",300,300,1500\n2021,900,450,450,1350\nMean,1050,375,,',
        "Année;1HM;PHM\n2020;1 200;300\n2021;900;450",
        "return year,1-ocean,2-ocean,3-ocean\n2020,1200,300,\n2021,900,450,NA",
        "year,age,returns\n2020,1,1200\n2020,2,300\n2021,1,900\n2021,2,450",
        "year,sea_age,count\n2020,1SW,1200\n2020,2SW,300\n2020,Total,1500\n2021,1SW,900\n2021,2SW,450",
        "year,1.1,2.1,1.2\n2020,1000,200,300\n2021,900,,450",
        "smolt_year,1SW,2SW\n2018,,300\n2019,1200,450\n2020,900,",
        "brood_year,fw_age,ocean_age,returns\n2017,1,1,1200\n2016,1,2,300\n2018,1,1,900\n2017,1,2,450",
    ],
)
def test_each_layout_gives_the_same_returns(text):
    assert figures(text) == TWO_YEARS


def test_a_brood_table_adds_freshwater_ages_and_leaves_out_a_sum_that_lacks_one():
    table = "Brood Year,1.2,2.2,1.3\n2010,100,40,70\n2011,200,50,80\n2012,300,,"
    assert figures(table) == {
        (2015, "ocean_2"): 240,
        (2016, "ocean_2"): 350,
        (2015, "ocean_3"): 70,
        (2016, "ocean_3"): 80,
    }


def test_total_ages_stay_total_ages():
    assert figures("brood year,age 3,age 4\n2010,5,60") == {(2013, "age_3"): 5, (2014, "age_4"): 60}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,returns\n2020,5", "not a table of returns by age"),
        ("year,1SW,2SW\n2020,5,many", "line 2: 'many' is not a number"),
        ("year,1SW,2SW\n2020,5,-1", "'-1' is not a number"),
        ("year,1SW,2SW\nlast,5,1", "'last' is not a year"),
        ("year,1SW,2SW\n2020,5,1\n2020,6,2", "given twice for 2020"),
        ("year,age,returns\n2020,old,5", "'old' is not an age"),
        ("brood year,1SW,2SW\n2015,5,1", "in which year each age returned"),
        ("year,1SW,2SW\n2019,0.7,0.3\n2020,0.6,0.4\n2021,0.5,0.5", "not shares"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        figures(text)
