"""A total to date keeps the value that was sent, whatever happens to the totals before it."""

import pytest

from forecasts.core.messages import InputError
from jobs.ingest import import_file, undo_import
from jobs.store import counts, tables


def send(project, totals, header="cumulative"):
    text = f"date,{header}\n" + "\n".join(f"2024-07-{day:02},{total}" for day, total in totals.items())
    return import_file(project, "river", text.encode(), source="totals.csv", actor="crew", again=True)


def to_date(project, column="count"):
    if column in ("count", "effort"):
        rows = counts.current(project.db, "river")
    else:
        rows = tables.current(project.db, "river", "removals").rename(columns={"date": "end"})
    return dict(zip(rows["end"].dt.day, rows[column].cumsum(), strict=True))


SENT = {7: 100, 14: 190, 21: 250, 28: 300}


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("fix", [{14: 160}, {7: 10}, {7: 90, 21: 240}, {10: 130}, {10: 100}, {3: 20}, {28: 310}])
def test_a_corrected_or_late_total_leaves_the_others_as_sent(project, together, fix):
    for totals in [SENT] if together else [{day: total} for day, total in SENT.items()]:
        send(project, totals)
    receipt = send(project, fix)
    assert to_date(project) == SENT | fix
    undo_import(project, receipt.import_id, actor="crew")
    assert to_date(project) == SENT


def test_one_total_can_be_corrected_after_another(project):
    for totals in (SENT, {14: 160}, {7: 80}, {14: 170}):
        send(project, totals)
    assert to_date(project) == SENT | {7: 80, 14: 170}


def test_removals_and_effort_to_date_are_corrected_alike(project):
    send(project, SENT, "kept to date")
    send(project, {14: 160}, "kept to date")
    assert to_date(project, "kept") == SENT | {14: 160}
    with pytest.raises(InputError, match="above the later total of 250"):
        send(project, {14: 260}, "kept to date")
    send(project, {7: "10,5", 14: "30,12", 21: "35,20"}, "cumulative catch,cumulative effort")
    send(project, {14: "25,10"}, "cumulative catch,cumulative effort")
    assert (to_date(project), to_date(project, "effort")) == ({7: 10, 14: 25, 21: 35}, {7: 5, 14: 10, 21: 20})


def test_later_daily_counts_are_not_totals_and_stay_as_they_are(project):
    send(project, {1: 10, 2: 20, 3: 30}, "count")
    assert "send them again" in " ".join(send(project, {2: 25}).warnings)
    assert to_date(project) == {1: 10, 2: 25, 3: 55}


@pytest.mark.parametrize(("header", "column"), [("cumulative", "count"), ("kept to date", "kept")])
def test_undoing_a_total_leaves_the_later_ones_as_sent(project, header, column):
    ids = [send(project, {day: total}, header).import_id for day, total in SENT.items()]
    undo_import(project, ids[1], actor="crew")
    assert to_date(project, column) == {7: 100, 21: 250, 28: 300}


def test_another_seasons_totals_are_left_alone(project):
    import_file(project, "river", b"date,cumulative\n2025-07-07,40", source="next.csv", actor="crew")
    send(project, {7: 100})
    send(project, {7: 90})
    assert counts.current(project.db, "river")["count"].tolist() == [90, 40]
