import doctest
import inspect
import re

import pytest

from forecasts import assessment
from jobs.rivers import load_river

PUBLIC = [load_river, *(getattr(assessment, name) for name in assessment.__all__)]


@pytest.mark.parametrize("public", PUBLIC)
def test_the_docstring_gives_every_parameter(public):
    section = inspect.getdoc(public).partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    listed = ", ".join(re.findall(r"^\S.*", section, re.M))
    assert listed == ", ".join(inspect.signature(public).parameters)


@pytest.mark.parametrize("estimator", [assessment.zippin, assessment.gazey_staley])
def test_the_example_gives_what_it_shows(estimator):
    [example] = doctest.DocTestFinder().find(estimator)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 2)
