"""The guides' worked examples are what runcast gives."""

import json
import re

import pytest

from jobs.demo import build_demo
from jobs.project import Project
from jobs.settings import load_settings
from tests import DOCS
from tests.projects import cli

ADVICE = (DOCS / "guides" / "advice.md").read_text(encoding="utf-8")
SMALL = ("--stock", "restigouche", "--size-class", "small")


@pytest.fixture
def example(tmp_path):
    build_demo(tmp_path).close()
    settings = tmp_path / "runcast.toml"
    with settings.open("a", encoding="utf-8") as file:
        file.write("\n[stocks.restigouche.expected_removals]\nsmall = 4500\n")
    return Project(load_settings(settings))


def further_harvest(project, *flags):
    return json.loads(cli(project, "advise", *SMALL, "--json", *flags).stdout)["max_additional_harvest"]


def test_the_advice_is_as_printed(example):
    command, *lines = re.search(r"```text\n\$ runcast (.*?)```", ADVICE, re.S)[1].splitlines()
    assert set(lines) - set(cli(example, *command.split()).stdout.splitlines()) == set()


def test_the_sums_around_it_are_too(example):
    advised, cautious = further_harvest(example), further_harvest(example, "--risk", 0.1)
    cli(example, "decide", "adopt", "angling", "--stock", "restigouche", "--reason", "Strong camp catches")
    phrases = [
        f"0.25 quantile | {advised + 4500 + 2600:,} |",
        f"can take {cautious:,}.",
        f"would be offered {4000 + advised:,}.",
        f"the advice falls to {further_harvest(example):,}.",
    ]
    assert [phrase for phrase in phrases if phrase not in ADVICE] == []
