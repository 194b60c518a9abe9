import json

import pytest
from click.testing import CliRunner

import runcast
from service.cli import main
from tests.jobs.harvest.stocks import FOOD, spawners, stocked
from tests.jobs.questions.rivers import ONLY_FISH, SLIP, rows
from tests.projects import cli, simulated_counts

COUNTS = simulated_counts(range(2018, 2025))


def test_the_commands_begin_with_the_question_until_it_is_answered(tmp_path):
    project = stocked(tmp_path, spawners(all=900), FOOD, years=range(2019, 2025))
    (tmp_path / "day.csv").write_text(f"date,count\n{SLIP}\n")
    imported = cli(project, "import", tmp_path / "day.csv", "--stock", "river")
    assert imported.stdout.startswith("Import 2: ") and imported.stdout.count("\n") == 1
    assert imported.stderr.startswith("Question 1: Is the count of 4,000")
    commands = [
        ["questions"],
        ["advise"],
        ["update"],
        ["targets"],
    ]
    for command in commands:
        first, second, *_ = cli(project, *command).stdout.splitlines()
        assert "Question 1: Is the count of 4,000" in first and "runcast answer 1 confirm|discard" in second
    assert "one of: confirm, discard" in cli(project, "answer", 1, "yes").stderr
    assert "no question 9" in cli(project, "answer", 1, 9, "discard").stderr
    assert "is answered" in cli(project, "answer", 1, "discard").stdout
    assert cli(project, "questions").stdout == "There are no open questions.\n"
    assert "Answered discard by" in cli(project, "questions", "--all").stdout


def test_several_questions_take_one_answer(tmp_path):
    project = stocked(tmp_path)
    rows(project, SLIP, "2024-07-17,5000")
    assert [question["id"] for question in json.loads(cli(project, "questions", "--json").stdout)["questions"]] == [
        1,
        2,
    ]
    assert cli(project, "answer", 1, 2, "confirm").stdout.count("is answered") == 2


@pytest.fixture
def one_shot(tmp_path):
    def invoke(command, text, *flags):
        (tmp_path / "counts.csv").write_text(text)
        result = CliRunner().invoke(main, [command, str(tmp_path / "counts.csv"), *flags])
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout) if "--json" in flags else result

    return invoke


@pytest.mark.parametrize("command", [["forecast"], ["backtest", "--dates", "07-15", "--from-season", "2022"]])
def test_a_one_shot_command_reads_absent_days_as_zeros_and_says_so_first(one_shot, command):
    name, *flags = command
    first = one_shot(name, ONLY_FISH, *flags).stdout.splitlines()[0]
    assert first.startswith("Question:") and "--absent-days zero" in first
    unset, zero = (one_shot(name, ONLY_FISH, *flags, *more, "--json") for more in ([], ["--absent-days", "zero"]))
    assert [question["kind"] for question in unset["questions"]] == ["absent_days"] and zero["questions"] == []
    unwarned = {"warnings": [], "warning_details": []}
    assert unset | {"questions": []} | unwarned == zero | unwarned


def test_a_flag_is_an_answer(one_shot):
    missing = one_shot("forecast", ONLY_FISH, "--absent-days", "missing", "--json")
    assert missing["questions"] == [] and missing["estimated_to_date"] > 0


def test_a_one_shot_forecast_uses_a_suspect_count_and_says_so_first(one_shot):
    slipped, without = COUNTS + "2024-07-16,all,4000\n", one_shot("forecast", COUNTS, "--json")
    first = one_shot("forecast", slipped).stdout.splitlines()[0]
    assert "4,000" in first and "The figure is used" in first and "--suspect-counts discard" in first
    used, confirmed, discarded, earlier = (
        one_shot("forecast", slipped, *flags.split(), "--json")
        for flags in ("", "--suspect-counts confirm", "--suspect-counts discard", "--as-of 2024-07-15")
    )
    assert used["count_to_date"] == confirmed["count_to_date"] == without["count_to_date"] + 4000
    assert confirmed["questions"] == [] and discarded == earlier == without


@pytest.mark.parametrize("year", [2004, 2025, 2042])
@pytest.mark.parametrize("flags", [[], ["--absent-days", "zero"]])
def test_one_mistyped_year_does_not_choose_the_season(one_shot, year, flags):
    output = one_shot("forecast", COUNTS.replace("2024-07-09", f"{year}-07-09"), *flags, "--json")
    assert output["as_of"] == "2024-07-15" and f"{year}-07-09" in output["questions"][0]["text"]


def test_python_warns_first_and_begins_its_summary_with_the_question(tmp_path):
    (tmp_path / "counts.csv").write_text(ONLY_FISH)
    with pytest.warns(runcast.DataWarning, match='absent_days="zero"'):
        answer = runcast.forecast(tmp_path / "counts.csv")
    assert answer.summary().startswith("Question:") and answer._repr_html_().startswith("<p><b>Question:")
    assert answer.plot().get_suptitle().startswith("On the days")
    with pytest.raises(runcast.InputError, match="'confirm' or 'discard'"):
        runcast.forecast(tmp_path / "counts.csv", suspect_counts="keep")
