import doctest
import importlib

import pytest

import runcast
from tools.examples import ROOT, pages, with_outputs


@pytest.mark.parametrize("page", pages(), ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_examples_run_and_print_what_the_page_says(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    assert with_outputs(text, tmp_path) == text, "If the new output is right, run `python -m tools.examples`."


def test_the_tutorial_and_the_python_reference_are_among_them():
    assert {"tutorial.md", "python.md"} <= {page.name for page in pages()}


def test_stale_output_is_replaced(tmp_path):
    page = "```python\n>>> 1 + 1\n{}\n```\n\n```console\n$ runcast --version\n{}\n```\n"
    assert with_outputs(page.format(3, "old"), tmp_path) == page.format(2, f"runcast, version {runcast.__version__}")


@pytest.mark.parametrize(
    ("block", "error"), [("python\nopen('none.csv')", OSError), ("console\n$ runcast read none.csv", RuntimeError)]
)
def test_an_example_that_fails_is_not_taken_for_output(tmp_path, block, error):
    with pytest.raises(error, match=r"none\.csv"):
        with_outputs(f"```{block}\n```\n", tmp_path)


@pytest.mark.filterwarnings("ignore::runcast.DataWarning")
@pytest.mark.parametrize(
    "name", ["runcast", *(f"service.library.{name}" for name in ("tables", "forecast", "backtest"))]
)
def test_the_docstrings_examples_hold(name, tmp_path, monkeypatch):
    with_outputs("", tmp_path)
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(importlib.import_module(name), extraglobs={"runcast": runcast})
    assert (failed, tried > 0) == (0, True)
