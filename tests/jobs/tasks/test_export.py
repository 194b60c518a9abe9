import csv
import io

import pandas as pd

from jobs.reading.base.formula_escape import write_csv
from jobs.tasks.export import DATA_KINDS, stored_data
from tests.projects import RIVER, cli, make_project, send, simulated_counts

SETTINGS = RIVER + '[stocks.river.sites.camp]\nkind = "camp"\n'


def test_an_export_imports_again_to_the_same_state(tmp_path):
    source, copy = make_project(tmp_path / "a", SETTINGS), make_project(tmp_path / "b", SETTINGS)
    rows = "2024-07-01,=1+1,-3\n2024-07-02,=1+1,\n2024-07-03,=1+1,0\n2024-07-04,=1+1,1.125\n2024-07-04,été,1234567\n"
    send(source, "date,size_class,count\n" + rows, site="fence")
    send(source, "week_ending,size_class,count,effort\n2024-07-07,large,4,35.5\n", site="camp")
    send(source, "year,returns,eggs\n2023,100,9535000\n")
    send(source, "date,fishery,kept,released\n2024-07-01,@home,3,\n2024-07-01,,1,2\n")
    send(source, "date,name,value\n2024-07-01,flow,12.5\n")
    assert cli(source, "export", "--folder", tmp_path / "out").exit_code == 0
    for kind in DATA_KINDS:
        assert cli(copy, "import", tmp_path / "out" / "river" / f"{kind}.csv", "--stock", "river").exit_code == 0
        first, second = (stored_data(p, p.settings.stock("river"), kind) for p in (source, copy))
        assert len(first)
        pd.testing.assert_frame_equal(first, second)


def test_text_cannot_run_as_a_formula_and_numbers_stay_numbers():
    frame = pd.DataFrame({"=name": ["=1+1", "+1", "-x", "@a", "\tb", "'=c", "plain", None], "count": -3.0})
    header, *rows = csv.reader(io.StringIO(write_csv(frame)))
    assert header[0] == "'=name"
    assert [row[0] for row in rows] == ["'=1+1", "'+1", "'-x", "'@a", "'\tb", "''=c", "plain", ""]
    assert {row[1] for row in rows} == {"-3"}


def test_forecasts_come_in_the_hubverse_quantile_layout(project):
    send(project, simulated_counts())
    cli(project, "update")
    rows = pd.read_csv(io.StringIO(cli(project, "export", "forecasts").stdout))
    ensemble = rows[rows["model_id"] == "runcast-ensemble"]
    assert set(rows["output_type"]) == {"quantile"}
    assert set(ensemble["reference_date"]) == {"2024-07-15"}
    assert len(ensemble) == ensemble["output_type_id"].nunique() == 23
    assert ensemble["value"].is_monotonic_increasing
