import re

import pytest
from click.testing import CliRunner

from forecasts.assessment import assess_fence
from forecasts.core.messages import InputError
from jobs.rivers.folder import copy_example, example_names, load_river
from service.cli import main
from tests.forecasts.assessment.rivers import example, runcast, value


@pytest.fixture
def folder(tmp_path):
    copy_example("nepisiguit", tmp_path / "mine")
    return tmp_path / "mine"


def change(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def refused(folder, words):
    with pytest.raises(InputError, match=re.escape(words)):
        load_river(folder)


def test_ten_examples_load_and_each_has_its_citation():
    assert ["Research Document" in example(name).settings.citation for name in example_names()] == [True] * 10


def test_an_edited_copy_gives_a_changed_result(folder):
    change(folder / "fence.csv", "1992,1112,441", "1992,1112,1128")
    before, after = (
        value(assess_fence(load_river(each)), "spawners", "large", 1992) for each in ("nepisiguit", folder)
    )
    assert after - before == pytest.approx(1000)


def test_a_copy_never_overwrites(folder):
    with pytest.raises(InputError, match="already exists"):
        copy_example("grand", folder)


def test_tables_without_settings_are_not_passed_over_for_the_example_of_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grand").mkdir()
    assert load_river("grand").name == "Grand River"
    (tmp_path / "grand" / "angling.csv").touch()
    refused("grand", "grand has no river.toml")


def test_an_unknown_river_lists_the_examples():
    refused("nowhere", "The examples are: baddeck, big-salmon")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("habitat_m2", "habitat", "requirement.habitat is not a setting. Did you mean 'habitat_m2'?"),
        ("[removals]", "[removal]", "removal is not a setting"),
        ("small = 1.4", "grilse = 1.4", "biology.weight_kg.grilse is not a setting"),
        ("small = 1.4, ", "", "biology.weight_kg.small is missing"),
        ("large = 0.71", "large = 71", "biology.share_female.large must be a share from 0 to 1, not 71"),
        ("= 1760", '= "1760"', "biology.eggs_per_kg must be a number above zero"),
        ("= 1760", "= nan", "biology.eggs_per_kg must be a number above zero"),
        ("= 1760", "= true", "biology.eggs_per_kg must be a number above zero"),
        ("[1983, 1989]", "[1989, 1983]", "fence.redd_years must be [low, high]"),
        ("[1983, 1989]", "[1983, 89]", "fence.redd_years must be a year of four digits, not 89."),
        (
            "[removals]",
            "[abundance.parameters]\nq_dve = 1\n[removals]",
            "Did you mean 'q_dive'?",
        ),
        (
            "[removals]",
            "[abundance]\nboat.zeros = 0\n[removals]",
            "above zero or a table or 'skip'",
        ),
        (
            "[removals]",
            "[abundance.variants.v]\nparameters.q_dive.sd = 0\n[removals]",
            "v.parameters.q_dive.sd must",
        ),
        ("= 1760", "1760", "is not valid TOML"),
        ("eggs_per_kg = 1760", "", "biology: weight_kg needs eggs_per_kg"),
    ],
)
def test_a_wrong_setting_is_named(folder, old, new, words):
    change(folder / "river.toml", old, new)
    refused(folder, words)


def test_a_line_added_in_another_encoding_leaves_the_name_whole(folder):
    (folder / "river.toml").write_bytes('name = "Rivière"\r\n'.encode() + "# révisé".encode("cp1252"))
    assert load_river(folder).name == "Rivière"


@pytest.mark.parametrize(("encoding", "printed"), [("ascii", "Rivière ᐃ".encode()), ("cp1252", b"Rivi\xe8re ?")])
def test_a_name_outside_the_terminals_encoding_does_not_stop_the_output(folder, encoding, printed):
    change(folder / "river.toml", 'name = "Nepisiguit', 'name = "Rivière ᐃ')
    result = CliRunner(charset=encoding).invoke(main, ["assess", "fence", str(folder)])
    assert (result.exit_code, result.stdout_bytes[: len(printed)]) == (0, printed)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1984,956", "1984,lots", "fence.csv, line 4, column small: found 'lots'"),
        ("1984,956", "\n\n1984,-956", "fence.csv, line 6, column small: found '-956'"),
        ("1984,956", ",956", "fence.csv, line 4, column year: found a blank"),
        ("1984,956", "84,956", "line 4, column year: found '84' where a year of four digits is needed"),
        ("125,102,1", "125,102,0.5", "line 4, column complete"),
        ("125,102,1", "125,502,1", "line 4: large_clipped is more than large"),
        ("1984,956", "1983,956", "fence.csv, line 4: an earlier line has the same year"),
        ("year,small,", "year,tiddlers,", "fence.csv has no column small"),
        ("complete", "compete", "has a column compete, which looks like complete. If it is complete, rename it"),
    ],
)
def test_a_wrong_cell_or_column_is_named(folder, old, new, words):
    change(folder / "fence.csv", old, new)
    refused(folder, words)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_saved_by_a_french_spreadsheet_is_read(folder, encoding):
    text = "Year;Percent Above;Détail\r\n1983;40,5;été\r\n;;\r\n1982;22,25;\r\n"
    (folder / "angling_distribution.csv").write_bytes(text.encode(encoding))
    assert load_river(folder).column("angling_distribution", "percent_above").to_dict() == {1982: 22.25, 1983: 40.5}


def test_a_name_spelled_two_ways_is_one_name(folder):
    text = "year,site,tributary,shocking_seconds\n2020,1.1,Big Brook,1\n2020,11,BIG  brook.,1\n2020,3a,,1\n"
    (folder / "electrofishing.csv").write_text(text, encoding="utf-8")
    sites = load_river(folder).tables["electrofishing"].fillna("")
    assert dict(zip(sites.site, sites.river, strict=True)) == {"1.1": "Big Brook", "11": "Big Brook", "3a": ""}


def test_an_ambiguous_number_asks_for_an_option_that_settles_it(folder):
    change(folder / "fence.csv", "1986,1409", "1986,1.409")
    change(folder / "fence.csv", ",", ";")
    refused(folder, "--decimal comma")
    assert "fence_count,1986,small,1409," in runcast("assess", "fence", folder, "--csv", "--decimal", "comma").stdout


def test_a_table_may_be_a_workbook(folder):
    (folder / "fence.csv").unlink()
    example("nepisiguit").tables["fence"].to_excel(folder / "Fence.xlsx", index=False)
    assert load_river(folder).tables["fence"].equals(example("nepisiguit").tables["fence"])


def test_a_guessed_encoding_is_passed_on_as_a_warning(folder):
    text = "year,method,small,large\n1993,Říční,100,200\n"
    (folder / "spawner_counts.csv").write_bytes(text.encode("cp1250"))
    assert "spawner_counts.csv" in runcast("assess", "compare", folder, "--csv").stderr
    assert "spawner_counts.csv" not in runcast("assess", "compare", folder, "--csv", "--encoding", "cp1250").stderr
    assert not any(example(name).warnings for name in example_names())
