"""The list of dependencies is complete. `make lowest` is what checks their lower bounds."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from tests import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIRED = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["assess"]
PACKAGES = {"forecasts", "jobs", "runcast", "service"}


def imported():
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def test_everything_that_is_imported_is_declared_with_a_lower_bound():
    declared, providers = {line.partition(">=")[0] for line in REQUIRED if ">=" in line}, packages_distributions()
    modules = set(imported()) - PACKAGES - sys.stdlib_module_names
    assert {re.sub(r"[_.]", "-", providers.get(name, [name])[0].lower()) for name in modules} - declared == set()
