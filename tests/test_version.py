import json

from forecasts.version import __version__
from tools.forecast_record import RECORD, changed, current_figures


def test_forecasts_change_only_with_the_version():
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    assert record["version"] == __version__, "Run `python -m tools.forecast_record` for the new version."
    assert changed(record["figures"], current_figures()) == [], (
        "Raise the version, say in CHANGELOG.md what moved, and run `python -m tools.forecast_record`."
    )


def test_a_change_of_one_percent_or_one_point_is_noticed():
    recorded = {"a: 0.5": 1000, "a: exceeds_target": 0.5, "b: 0.5": 1000, "gone: 0.5": 1}
    current = {"a: 0.5": 1010, "a: exceeds_target": 0.51, "b: 0.5": 1000.5}
    assert len(changed(recorded, current)) == 3
