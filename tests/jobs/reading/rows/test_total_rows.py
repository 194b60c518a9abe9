"""A site, fishery, class or hour that is the sum of the others is a total, whatever it is called."""

import numpy as np
import pytest

from tests.jobs.reading.helpers import figures, following, in_every_form, reading, refusal, warnings

NORTH, SOUTH = np.array([12, 30, 0, 25, 41]), np.array([7, 9, 3, 18, 22])


def table(header="date,site,count", **series):
    days = range(len(next(iter(series.values()))))
    rows = [f"2024-06-{day + 1:02},{name},{counts[day]}" for day in days for name, counts in series.items()]
    return "\n".join([header, *rows])


def sums(data, by="site", of="count", **options):
    return reading(data, **options).rows.groupby(by)[of].sum().to_dict()


@in_every_form
@pytest.mark.parametrize("name", ["Daily total", "Total journalier", "Ensemble", "Whole river", "Miramichi", "N+S", ""])
def test_a_total_is_skipped_whatever_it_is_called(saved_as, name):
    text = table(**{name: NORTH + SOUTH}, North=NORTH, South=SOUTH)
    assert sums(saved_as(text)) == {"North": 108, "South": 59}


def test_a_total_known_only_by_its_figures_is_reported_and_can_be_kept():
    text = table(North=NORTH, South=SOUTH, Forks=NORTH + SOUTH)
    assert "'Forks' is always the sum of North, South" in warnings(text)
    assert "Forks 19" in following(text, "none")


def test_subtotals_and_a_grand_total_are_all_skipped():
    east = np.array([5, 1, 14, 9, 30])
    text = table(North=NORTH, South=SOUTH, Forks=NORTH + SOUTH, East=east, Basin=NORTH + SOUTH + east)
    assert sums(text) == {"North": 108, "South": 59, "East": 59}


def test_a_total_of_many_sites():
    sites = {f"s{n}": counts for n, counts in enumerate(np.random.default_rng(1).poisson(9, (30, 8)))}
    assert set(sums(table(Region=sum(sites.values()), **sites))) == set(sites)


def test_a_total_of_fisheries_and_a_total_of_classes():
    text = table("date,fishery,kept", angling=NORTH, food=SOUTH, **{"All gear": NORTH + SOUTH})
    assert sums(text, "fishery", "kept") == {"angling": 108, "food": 59}
    text = table("date,size,count", small=NORTH, large=SOUTH, Adults=NORTH + SOUTH)
    assert sums(text, "size_class") == {"small": 108, "large": 59}


def test_a_total_with_no_class_beside_sites_by_class():
    text = "date,site,size,count\n" + "".join(
        f"2024-06-0{day},A,small,{day}\n2024-06-0{day},A,large,9\n"
        f"2024-06-0{day},B,small,20\n2024-06-0{day},Day,,{29 + day}\n"
        for day in (1, 2, 3)
    )
    assert sums(text) == {"A": 33, "B": 60}


def test_a_site_that_gives_only_its_total_keeps_it_beside_one_that_gives_classes():
    text = "date,site,size,count\n2024-06-01,A,small,2\n2024-06-01,A,Total,2\n2024-06-01,B,Total,9"
    assert sums(text) == {"A": 2, "B": 9}


def test_a_slip_in_a_named_total_is_reported():
    text = table(North=NORTH, South=SOUTH, **{"Daily total": NORTH + SOUTH + [0, 0, 0, 10, 0]})
    assert sums(text) == {"North": 108, "South": 59}
    assert "differs from their sum" in warnings(text)


@pytest.mark.parametrize(("name", "extra"), [("Forks", [0, 0, 0, 10, 0]), ("River total", [4, 2, 6, 1, 3])])
def test_what_is_nearly_a_total_is_asked_about(name, extra):
    text = table(North=NORTH * 3, South=SOUTH * 3, **{name: (NORTH + SOUTH) * 3 + extra})
    assert name not in following(text, name)
    assert name in following(text, "none")


def test_means_and_running_totals_are_no_sites():
    text = table(North=NORTH, South=SOUTH, Mean=(NORTH + SOUTH) / 2, **{"Total to date": np.cumsum(NORTH + SOUTH)})
    assert set(sums(text)) == {"North", "South"}


def test_days_with_only_the_total_are_not_made_a_further_site():
    text = table(North=NORTH, South=SOUTH, Total=NORTH + SOUTH)
    assert "line 17: this day has only the total" in refusal(text + "\n2024-06-06,Total,40")
    assert set(sums(text + "\n2024-06-06,North,\n2024-06-06,South,\n2024-06-06,Total,0")) == {"North", "South"}


@pytest.mark.parametrize(
    "series",
    [
        {"A": [1, 2, 0], "B": [1, 1, 2], "C": [2, 3, 2]},
        {"A": [12, 30, 8, 25, 41, 9], "B": [7, 9, 3, 18, 22, 4], "C": [19, 39, 20, 11, 63, 30]},
        {"A": [30], "B": [3], "C": [33]},
        {"Trap net": [5], "Fence": [5], "Mean Creek": [2]},
        {"North total": [5], "South total": [5]},
        {"North total": [12, 30, 8], "South total": [7, 9, 3]},
        {"All Saints": [12, 30, 8], "Somme": [7, 9, 3], "Both Brooks": [2, 50, 1]},
    ],
)
def test_a_chance_agreement_loses_no_site(series):
    assert set(sums(table(**series))) == set(series)


def test_independent_sites_are_seldom_doubted():
    random, lost = np.random.default_rng(2), 0
    for _ in range(150):
        counts = random.poisson(random.choice([0.5, 2, 10]) * np.array([[1], [1], [2]]), (3, random.integers(2, 9)))
        lost += len(sums(table(A=counts[0], B=counts[1], C=counts[2]))) < 3
    assert lost == 0


@pytest.mark.parametrize(
    ("header", "names"),
    [("Bank", ("Left", "Right", "Sum")), ("Sex", ("M", "F", "Total")), ("Time", ("08:00", "17:00", ""))],
)
def test_a_total_is_not_added_to_its_own_parts(header, names):
    text = table(f"date,{header},count", **dict(zip(names, (NORTH, SOUTH, NORTH + SOUTH), strict=True)))
    assert sums(text, duplicates="add") == {"": 167}


@pytest.mark.parametrize("options", [{}, {"duplicates": "add"}])
def test_a_total_among_the_columns_that_are_named_is_not_counted_again(options):
    text = "Date,Left,Right,River\n2024-06-01,120,31,151\n2024-06-02,75,40,115"
    assert sum(sums(text, count_column="Left,Right,River", **options).values()) == 266


def test_a_total_alone_is_the_count():
    assert figures("date,site,count\n2024-06-01,Total,5") == "1 Total 5"


def test_a_total_that_only_its_place_marks():
    text = "date,count\n" + "\n".join(f"2024-06-0{day},{n}" for day in (1, 2, 3) for n in (20 + day, 9, 29 + day))
    assert following(text, "add") == "1 30; 2 31; 3 32"
