import re
from pathlib import Path

import pytest

from forecasts.core.messages import InputError
from jobs.settings import parse_settings
from jobs.settings.rules import Targets

SPAWNERS = 'targets = { on = "spawners", all = 3000 }\n'


def stock(text):
    return parse_settings(f"[stocks.a]\nsites.weir = {{}}\n{text}", Path("runcast.toml")).stock("a")


def measures(*tables):
    return f"{SPAWNERS}fisheries.angling.measures = [{', '.join(f'{{ {text} }}' for text in tables)}]"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("max_removal_rate = 60", "max_removal_rate must be a share from 0 to 1, not 60."),
        ("reference_points.limit = 3000", "reference_points.limit must be a table"),
        ("reference_points.limt.all = 1", "Did you mean 'limit'?"),
        (
            "reference_points = { limit.all = 30, upper.all = 20 }",
            "upper.all must not be below the limit reference point, which is 30",
        ),
        (
            "reference_points = { limit = { small = 9, large = 9 }, upper.all = 15 }",
            "below the limit reference point, which is 18",
        ),
        ("reference_points = { upper.all = 30, ceiling.all = 20 }", "ceiling.all must not be below the upper"),
        (SPAWNERS + "reference_points.ceiling.all = 20", "ceiling.all must not be below the target, which is 3,000"),
        ("reference_points = { on = 'eggs', limit.large = 9 }", "'large', because reference_points.limit is in eggs"),
        ("reference_points.limit.grilse = 9", "the size class 'grilse' is 'small'"),
        ("size_classes = ['large']\nreference_points.upper.huge = 9", "reference_points.upper.huge is not a size"),
        ("earlier = [{ targets.all = 9 }]", "earlier[1].until is missing"),
        ("earlier = [{ until = 16 }]", "earlier[1].until must be a year of four digits"),
        ("earlier = [{ until = 2016 }, { until = 2016 }]", "earlier[2].until repeats 2016"),
        ("earlier = [{ until = 2016, targets = { on = 'eggs', all = 9 } }]", "because earlier[1].targets is in eggs"),
        ("sites.falls.upstream_of = 'wier'", "falls.upstream_of must be the id of another site (weir), not 'wier'."),
        ("sites.falls.upstream_of = 'falls'", "must be the id of another site"),
        ("sites.falls = { upstream_of = 'weir', role = 'census' }", "sites.falls.role cannot be 'census'"),
        ("sites.b.upstream_of = 'c'\nsites.c.upstream_of = 'd'\nsites.d.upstream_of = 'c'", "loop (b, c, d, c)"),
        ("fisheries.net.location = 'estuary'", "location must be 'above' or 'below', not 'estuary'."),
        ("fisheries.net.steps = { target = 9, chance = 0.5 }", "net.steps needs a pre-season harvest target"),
        (measures("above = 'target'"), "measures[1].name is missing"),
        (measures("name = ' '"), "measures[1].name is empty"),
        (measures("name = 'Keep', chance = 0.7"), "measures[1].above is missing"),
        (measures("name = 'Keep', above = 'target', chance = 75"), "chance must be a number from 0.001 to 0.999"),
        (measures("name = 'Keep', above = 'upper'"), "no such level. Set the stock's `reference_points.upper`."),
        (measures("name = 'Keep', above = 'target', size_class = 'small'"), "for which that level is set (all)"),
        (measures("name = 'Keep', from = '15-07'"), "measures[1].from: '15-07' is not a day of the year"),
        (measures("name = 'Keep', above = 'target', years_met = 6"), "years_met cannot be more than `of_last`"),
        (measures("name = 'Release'", "name = 'Keep', above = 'target'"), "measures[2] would never apply"),
        (measures("name = 'Keep', above = 'target'", "name = 'keep'"), "measures[2].name repeats 'keep'"),
    ],
)
def test_a_bad_rule_is_named(text, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        stock(text)


def test_each_site_up_a_chain_is_an_index():
    sites = stock("sites.lake.upstream_of = 'falls'\nsites.falls.upstream_of = 'weir'").sites
    assert {name: entry.site.role for name, entry in sites.items()} == {
        "weir": "census",
        "lake": "index",
        "falls": "index",
    }


def test_an_earlier_table_replaces_what_it_gives_and_keeps_what_followed():
    river = stock(f"""{SPAWNERS}max_removal_rate = 0.6
        eggs_per_fish.all = 5000
        reference_points = {{ limit.all = 3000, upper.all = 4500 }}
        earlier = [
            {{ until = 2000, targets = {{ on = "eggs", all = 9e6 }} }},
            {{ until = 2016, targets.all = 2500 }},
            {{ until = 2010, reference_points.limit.all = 2000, max_removal_rate = 1 }},
            {{ until = 1990, reference_points = {{}} }},
        ]""")
    seasons = {year: river.rules_in(year) for year in (2017, 2016, 2010, 2000, 1990)}
    assert [rules.targets.by_class["all"] for rules in seasons.values()] == [3000, 2500, 2500, 9e6, 9e6]
    assert [rules.targets.on for rules in seasons.values()] == ["spawners"] * 3 + ["eggs"] * 2
    assert [rules.max_removal_rate for rules in seasons.values()] == [0.6, 0.6, 1, 1, 1]
    assert [bool(rules.points["upper"].by_class) for rules in seasons.values()] == [True, True, False, False, False]
    assert seasons[2000].points["limit"] == Targets("spawners", {"all": 2000})
    assert not seasons[1990].points["limit"].by_class
