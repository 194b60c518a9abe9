"""The reference pages say what the source says."""

import re

import click
import pytest

from service.server.app import create_app
from tests import DOCS
from tests.projects import make_project
from tools import reference


def page(name):
    return (DOCS / "reference" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("path", sorted(DOCS.rglob("*.md")), ids=lambda path: path.relative_to(DOCS).as_posix())
def test_no_generated_block_is_stale(path):
    text = path.read_text(encoding="utf-8")
    assert text.count("<!-- generated:") == text.count("<!-- end generated -->")
    assert reference.filled(text) == text, "Run: python -m tools.reference"


def test_a_new_flag_makes_its_page_stale(monkeypatch):
    undo = reference.all_commands()["undo"]
    monkeypatch.setattr(undo, "params", [*undo.params, click.Option(["--why"], help="For the record.")])
    new_lines = set(reference.filled(page("commands.md")).splitlines()) - set(page("commands.md").splitlines())
    assert new_lines == {"- `--why TEXT`: For the record."}


def test_every_command_has_its_section():
    assert sorted(re.findall(r"^### runcast (.+)", page("commands.md"), re.M)) == sorted(reference.all_commands())


def test_every_route_of_the_api_has_its_section():
    listed = re.findall(r"^### ([A-Z]+ /.*)", page("routes.md"), re.M)
    assert sorted(listed) == sorted(route for route, _ in reference.operations())


def test_every_page_has_its_row(tmp_path):
    rules = create_app(make_project(tmp_path)).url_map.iter_rules()
    pages = [rule.rule for rule in rules if rule.endpoint.startswith("pages.") and "GET" in rule.methods]
    listed = re.findall(r"^\| `(/.*?)` \|", page("routes.md"), re.M)
    assert sorted(listed) == sorted(re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", address) for address in pages)


@pytest.mark.parametrize("name", ["commands.md", "routes.md", "files.md"])
def test_every_flag_argument_and_field_is_explained(name):
    assert re.findall(r"^- (`[^`]+`):(?:$| Default:| Choices:| Required)", page(name), re.M) == []


def test_an_option_that_many_commands_share_is_explained_once():
    pages = "".join(page(name) for name in ("commands.md", "routes.md", "files.md"))
    shared = ("date.order", "usual.dates", "save.from")
    assert [len(re.findall(rf"^- `(?:--)?{name}\b", pages, re.M)) for name in shared] == [1, 1, 1]
