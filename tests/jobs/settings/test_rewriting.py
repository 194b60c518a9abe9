import re
import tomllib
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jobs.settings.rewriting import rewritten

COMMENTED = """# Our region.

[stocks.a]    # the main stem
name = 'Old name'    # as on the map

# Run by the band.
[stocks.a.fisheries.food]
targets = { large = 1_000 }

# Closed in 2019.
[stocks.a.fisheries.sport]
name = "Sport"

# The weir.
[stocks.a.sites.weir]
url = "https://example.org/${KEY}"
# absent_days = "zero"

# Next river.
[stocks.b.sites.weir]
"""
LAYOUTS = {
    "commented": COMMENTED,
    "template": files("jobs.settings").joinpath("template.toml").read_text("utf-8").replace("my-river", "a"),
    "demo": files("jobs.demo").joinpath("runcast.toml").read_text("utf-8").replace("nepisiguit", "a"),
    "bare": "[stocks.a.sites.b]",
    "inline": "# one line\nstocks = { a = { sites = { b = {} }, fisheries = { x = {}, y = { name = 'y' } } } }\n",
    "dotted": "[stocks.a]\n# dots\nsites.b.kind = 'trap'\ntargets.all = 5\nfisheries.x.name = 'x'\nfisheries.y = {}\n",
    "dotted from the top": "stocks.a.sites.b.kind = 'trap'\n# dots\nstocks.a.name = 'A'\n[schedule]\n",
    "scattered": "[stocks.a.sites.b]\n[stocks.c.sites.b]\n# later\n[stocks.a.targets]\nall = 5\n[backups]\n"
    "[stocks.a.fisheries.x]\n[stocks.c.targets]\n[stocks.a.sites.c]\n[stocks.a.fisheries.y]\n[stocks.a]\nrisk = 0.2\n",
    "lists of tables": "[stocks.a.sites.b]\n[[stocks.a.people]]\nemail = 'a'\n# second\n[[stocks.a.people]]\n"
    "email = 'b'\n[[stocks.a.fisheries.x.measures]]\nname = 'm'\n[stocks.a.fisheries.y]\nmeasures = [\n"
    "  # first\n  { name = 'n' },\n]\n",
}


def changed(text, change):
    wanted = tomllib.loads(text)
    change(wanted["stocks"]["a"])
    return rewritten(text, wanted)


def comments(text):
    return sorted(re.findall(r"(?:^|\s)(#.*)", text))


def test_a_new_value_changes_nothing_else():
    assert changed(COMMENTED, lambda a: a.update(name="New")) == COMMENTED.replace("Old name", "New")


def test_a_new_key_and_a_new_table_leave_each_comment_with_what_it_describes():
    text = changed(COMMENTED, lambda a: (a.update(risk=0.2), a["sites"].update(trap={"kind": "trap"})))
    assert text == COMMENTED.replace("map\n", "map\nrisk = 0.2\n").replace(
        "# Next", '[stocks.a.sites.trap]\nkind = "trap"\n\n# Next'
    )


def test_a_deleted_table_does_not_take_the_next_ones_comment():
    assert "# The weir.\n[stocks.a.sites.weir]" in changed(COMMENTED, lambda a: a["fisheries"].pop("sport"))


def test_fisheries_change_places_with_their_comments():
    text = changed(COMMENTED, lambda a: a["fisheries"].update(food=a["fisheries"].pop("food")))
    assert re.findall(r"# (\w+).*\n\[stocks.a.\w+.(\w+)", text) == [
        ("Closed", "sport"),
        ("Run", "food"),
        ("The", "weir"),
    ]


def test_windows_line_endings_are_kept_and_used():
    def change(a):
        a.update(name="New", targets={"all": 5})

    assert changed(COMMENTED.replace("\n", "\r\n"), change) == changed(COMMENTED, change).replace("\n", "\r\n")


TEXT = st.text(max_size=12) | st.sampled_from(['"\n[stocks.x]\nurl = "y', "'''", "a#b", "a\\", "\x1b\x7f"])
ROWS = st.lists(st.fixed_dictionaries({"name": st.sampled_from("mno")}, optional={"chance": st.just(0.5)}), min_size=1)
FISHERY = st.fixed_dictionaries({}, optional={"name": TEXT, "measures": ROWS, "targets": st.just({"large": 3})})
STOCK = st.fixed_dictionaries(
    {},
    optional={
        "name": TEXT,
        "risk": st.none(),
        "season": st.just(["05-01", "06-01"]),
        "targets": st.none() | st.dictionaries(st.just("all") | TEXT, st.integers(0, 9), min_size=1, max_size=2),
        "reference_points": st.just({"limit": {"all": 3}}),
        "people": st.none()
        | st.lists(st.fixed_dictionaries({"email": st.sampled_from("abc")}), min_size=1, max_size=3),
        "fisheries": st.none() | st.dictionaries(st.sampled_from(["x", "y", "food", "sport"]), FISHERY, min_size=1),
    },
)


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=15)
@given(keys=STOCK, site=st.booleans(), river=st.booleans())
def test_in_any_layout_the_file_holds_what_was_wanted_and_every_comment(layout, keys, site, river):
    wanted = tomllib.loads(LAYOUTS[layout])
    stock = wanted["stocks"]["a"] = {name: v for name, v in (wanted["stocks"]["a"] | keys).items() if v is not None}
    stock["sites"] |= {"new": {"name": "N", "read": {"where": ["a=b"]}}} if site else {}
    wanted["stocks"] |= {"new": {"name": "N", "sites": {"s": {"kind": "trap"}}}} if river else {}
    text = rewritten(LAYOUTS[layout], wanted)
    assert (tomllib.loads(text), comments(text)) == (wanted, comments(LAYOUTS[layout]))
    assert list(tomllib.loads(text)["stocks"]["a"].get("fisheries", ())) == list(stock.get("fisheries", ()))
