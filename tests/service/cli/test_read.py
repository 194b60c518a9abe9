import io
import re
import shlex

import pandas as pd
import pytest
from click.testing import CliRunner

from jobs.reading import read_path
from service.cli import main


def run(*arguments):
    return CliRunner().invoke(main, ["read", *map(str, arguments)])


def test_every_agency_file_gives_its_expected_figures(shared):
    for case in pd.read_csv(shared("files/expected.csv")).fillna("").itertuples():
        result = run(shared(f"files/{case.file}"), *shlex.split(case.options))
        as_read = pd.read_csv(io.StringIO(result.stdout))["count"]
        assert (len(as_read), as_read.sum()) == (case.counts, pytest.approx(case.total, abs=0.005)), case.file


def test_real_daily_counts_are_read_whole_and_without_a_warning(shared):
    paths = [path for path in shared("counts").rglob("*.csv") if "annual" not in path.name]
    assert paths
    for path in paths:
        as_read, plain = read_path(path), pd.read_csv(path)
        assert (len(as_read.rows), as_read.rows["count"].sum()) == (len(plain), pytest.approx(plain["count"].sum()))
        assert as_read.warnings == (), path.name


def test_only_real_counts_are_printed_and_the_rest_goes_to_standard_error(tmp_path):
    (tmp_path / "f.csv").write_text("date,site,count\n2024-06-13,=A1,-2\n2024-06-14,=A1,fence out\n2924-06-15,=A1,1\n")
    result = run(tmp_path / "f.csv")
    assert result.stdout.splitlines() == [
        "start,end,site,size_class,count,effort",
        "2024-06-13,2024-06-13,'=A1,all,-2,",
        "2924-06-15,2924-06-15,'=A1,all,1,",
    ]
    assert "Skipped 1 blank count, on line 3" in result.stderr
    assert (
        "Warning: Line 4: Is the count of 1 salmon at =A1 on 2924-06-15 right? The date was in the future"
        in result.stderr
    )


@pytest.mark.parametrize(("name", "cause"), [("f.csv", "f.csv, line 2: '12a'"), ("absent.csv", "Check the path")])
def test_bad_input_is_one_message_and_no_output(tmp_path, name, cause):
    (tmp_path / "f.csv").write_text("date,count\n2024-06-13,12a\n")
    result = run(tmp_path / name)
    assert (result.exit_code, result.stdout, len(result.stderr.splitlines())) == (1, "", 1)
    assert cause in result.stderr


def test_a_file_is_explained_and_its_recipe_reads_the_next(tmp_path):
    def read(text, *flags):
        (tmp_path / "week.csv").write_text(text)
        return CliRunner().invoke(main, ["read", str(tmp_path / "week.csv"), *flags])

    first, recipe = "Date,Chinook,Coho\n13/07/2024,1,5\n", str(tmp_path / "R.toml")
    assert re.search(r"Coho +not decided", read(first, "--explain").stdout)
    explained = read(first, "--explain", "--count-column", "Coho", "--save-recipe", recipe).stdout
    assert re.search(r"Coho +count +You chose this", explained) and "--date-order dmy" in explained
    assert "2024-08-01,,all,7," in read("Date,Chinook,Coho\n01/08/2024,2,7\n", "--recipe", recipe).stdout
    refused = read("Date,Chinook\n01/08/2024,2\n", "--recipe", recipe)
    assert refused.exit_code and "'Coho'" in refused.stderr
