import pytest

from forecasts.core.messages import InputError
from jobs.ingest import undo_import
from jobs.reading import ReadOptions
from jobs.store import counts, imports, revisions, tables
from tests.projects import RIVER, cli, make_project, send, simulated_counts

TWO_SITES = RIVER + '[stocks.river.sites.camp]\nkind = "camp"\nname = "Larry Pool"\n'


def stored(project):
    rows = counts.current(project.db, "river")
    return {f"{end:%m-%d}": None if n != n else n for end, n in zip(rows["end"], rows["count"], strict=True)}


def daily(*numbers, first=1):
    return "date,count\n" + "".join(f"2024-07-{first + i:02},{n}\n" for i, n in enumerate(numbers))


def test_a_correction_supersedes_and_the_old_value_stays_with_its_file(project):
    send(project, daily(5, 6), source="monday.csv")
    receipt = send(project, daily(5, 8, 1), source="tuesday.csv")
    assert vars(receipt.effect) == {"added": 1, "corrected": 1, "unchanged": 1}
    assert stored(project) == {"07-01": 5, "07-02": 8, "07-03": 1}
    old = counts.history(project.db, "river").query("status == 'superseded'").iloc[0]
    assert (old["count"], old["source"], old["superseded_by"]) == (6, "monday.csv", receipt.import_id)
    assert old["imported_at"].endswith("+00:00")


def test_the_same_file_twice_changes_nothing_even_after_a_correction(project):
    send(project, daily(5))
    send(project, daily(7))
    revision = revisions.current(project.db, "river")
    repeat = send(project, daily(5))
    assert (repeat.import_id, "--again" in repeat.warnings[0]) == (None, True)
    assert (stored(project), revisions.current(project.db, "river")) == ({"07-01": 7}, revision)
    send(project, daily(5), again=True)
    assert stored(project) == {"07-01": 5}


def test_a_bad_row_is_named_and_nothing_is_stored(project):
    with pytest.raises(InputError, match=r"week\.csv.*line 3.*12a"):
        send(project, daily(5, "12a", 3), source="week.csv")
    assert (stored(project), imports.latest(project.db)) == ({}, [])


def test_a_blank_is_not_zero_and_does_not_erase_a_count(project):
    send(project, daily(5, "", 0))
    assert stored(project) == {"07-01": 5, "07-02": None, "07-03": 0}
    receipt = send(project, daily("", 4, 0))
    assert stored(project) == {"07-01": 5, "07-02": 4, "07-03": 0}
    assert any("already has a count" in text for text in receipt.warnings)


def test_a_weekly_total_that_agrees_with_its_days_leaves_them_in_use(project):
    send(project, daily(*range(1, 8)))
    assert send(project, "week_ending,count\n2024-07-07,28\n").import_id is None
    assert len(stored(project)) == 7


def test_a_weekly_total_over_some_stored_days_replaces_them(project):
    send(project, daily(1, 2, 3))
    send(project, "week_ending,count\n2024-07-07,30\n")
    assert stored(project) == {"07-07": 30}


def test_days_replace_a_stored_week_only_when_they_cover_it(project):
    send(project, "week_ending,count\n2024-07-07,30\n")
    assert any("The stored total is still in use" in text for text in send(project, daily(1, 2, 3)).warnings)
    assert stored(project) == {"07-07": 30}
    send(project, daily(*range(1, 8)))
    assert sum(stored(project).values()) == 28


def test_a_week_that_straddles_a_stored_week_is_refused(project):
    send(project, "week_ending,count\n2024-07-07,30\n")
    with pytest.raises(InputError, match=r"line 2.*counted twice"):
        send(project, "week_ending,count\n2024-07-10,9\n")
    assert stored(project) == {"07-07": 30}


def test_counts_by_size_over_a_count_of_all_fish_are_refused(project):
    send(project, daily(7))
    with pytest.raises(InputError, match="counted twice"):
        send(project, "date,size_class,count\n2024-07-01,large,3\n2024-07-01,small,4\n")


def test_undo_brings_back_what_an_import_replaced_and_keeps_what_later_ones_said(project):
    first, second = send(project, daily(1, 2)).import_id, send(project, daily(1, 9, 3)).import_id
    undo_import(project, second, actor="test")
    assert stored(project) == {"07-01": 1, "07-02": 2}
    send(project, daily(1, 9, 3))
    undo_import(project, first, actor="test")
    assert stored(project) == {"07-01": 1, "07-02": 9, "07-03": 3}
    assert len(counts.history(project.db, "river")) == 8
    with pytest.raises(InputError, match="already undone"):
        undo_import(project, first, actor="test")


def test_a_preview_stores_nothing(project):
    assert send(project, daily(1, 2), preview=True).effect.added == 2
    assert stored(project) == {}


def test_annual_figures_are_corrected_and_undone(project):
    send(project, "year,returns,spawners\n2022,100,80\n2023,200,\n")
    receipt = send(project, "year,returns\n2023,250\n")
    assert tables.current(project.db, "river", "annual")["value"].tolist() == [100, 80, 250]
    undo_import(project, receipt.import_id, actor="test")
    assert tables.current(project.db, "river", "annual")["value"].tolist() == [100, 80, 200]


def test_a_corrected_catch_keeps_its_effort(tmp_path):
    project = make_project(tmp_path, TWO_SITES)
    send(project, "week_ending,site,count,effort\n2024-07-07,larry pool,4,35\n")
    send(project, "week_ending,count\n2024-07-07,5\n", site="camp")
    assert counts.current(project.db, "river")[["site", "count", "effort"]].values.tolist() == [["camp", 5, 35]]


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        (daily(1), {"stock": "nile"}, "The stocks are: river"),
        (daily(1), {"site": "weir"}, "Its sites are: fence, camp"),
        (daily(1), {}, "Choose one of: fence, camp"),
        ("date,site,count\n2024-07-01,weir,1\n", {}, "line 2.*Its sites are: fence, camp"),
        ("date,site,count\n2024-07-01,camp,1\n", {"site": "fence"}, "its rows are for camp"),
        ("date,size_class,count\n2024-07-01,lrage,1\n", {"site": "fence"}, "line 2.*Its classes are: large"),
    ],
)
def test_an_unknown_name_lists_the_known_ones(tmp_path, text, options, complaint):
    project = make_project(tmp_path, TWO_SITES)
    send(project, "date,site,size_class,count\n2024-06-01,fence,large,1\n")
    with pytest.raises(InputError, match=complaint):
        send(project, text, **options)


@pytest.mark.parametrize(
    ("row", "flag"),
    [
        ("2024-12-01,3", "outside the season"),
        ("2999-07-01,3", "future"),
        ("2024-08-12,3", "2024-08-12"),
        ("2024-07-16,90000", "90,000"),
    ],
)
def test_a_doubtful_count_is_kept_and_flagged(project, row, flag):
    send(project, simulated_counts())
    receipt = send(project, f"date,count\n{row}\n")
    assert receipt.effect.added == 1
    assert any(flag in text for text in receipt.document()["warnings"])


def test_a_sites_saved_reading_options_apply_to_its_counts_alone(tmp_path):
    project = make_project(
        tmp_path, RIVER + '[stocks.river.sites.fence.read]\ndate_order = "dmy"\ncount_column = "b"\n'
    )
    send(project, "date,a,b\n06/07/2024,1,2\n")
    assert stored(project) == {"07-06": 2}
    assert send(project, "year,returns\n2023,5\n").kind == "annual"


def test_a_total_to_date_sent_alone_goes_on_from_what_is_stored(project):
    for row in ("2023-07-07,900", "2024-07-07,40", "2024-07-14,55", "2024-07-21,52", "2024-07-14,55"):
        send(project, f"date,cumulative count\n{row}\n", again=True)
    season = counts.current(project.db, "river")[1:]
    assert season["count"].tolist() == [40, 15, -3]
    assert season["start"].dt.day.tolist() == [7, 8, 15]


def test_removals_to_date_are_not_added_to_each_other(project):
    for row in ("2024-07-07,40", "2024-07-14,55"):
        send(project, f"date,kept to date\n{row}\n")
    assert tables.current(project.db, "river", "removals")["kept"].tolist() == [40, 15]
    with pytest.raises(InputError, match="below the 55 already stored"):
        send(project, "date,kept to date\n2024-07-21,30\n")


@pytest.mark.parametrize(
    "text",
    [
        "date,fishery,size_class,kept\n2024-07-02,angling,large,4\n",
        "week_ending,fishery,kept\n2024-07-07,ANGLING,14\n",
    ],
)
def test_removals_that_would_be_counted_twice_are_refused(project, text):
    send(project, "date,fishery,kept\n2024-07-01,Angling,10\n2024-07-02,Angling,4\n")
    with pytest.raises(InputError, match=r"line 2.*counted twice"):
        send(project, text)
    assert send(project, "date,fishery,kept\n2024-07-02,angling,5\n").effect.corrected == 1


def test_each_camps_removals_are_its_own(tmp_path):
    project = make_project(tmp_path, TWO_SITES + '[stocks.river.sites.other]\nkind = "camp"\n')
    for site in ("camp", "other"):
        send(project, "date,kept\n2024-07-01,5\n", site=site, options=ReadOptions(kind="removals"))
    assert tables.current(project.db, "river", "removals")["fishery"].tolist() == ["camp", "other"]


def test_an_unsorted_count_is_refused_where_the_fish_have_always_been_sorted(project):
    send(project, "date,size_class,count\n2024-06-30,large,3\n")
    with pytest.raises(InputError, match="forecasts for large would leave it out"):
        send(project, daily(7))


def test_a_camps_kept_and_released_fish_are_its_catch(tmp_path):
    project = make_project(tmp_path, TWO_SITES)
    send(project, "Week ending,Rod days,Grilse kept,Grilse released\n2024-06-15,40,5,2\n", site="camp")
    assert counts.current(project.db, "river")[["size_class", "count", "effort"]].values.tolist() == [["small", 7, 40]]


def test_the_sample_is_not_taken_for_a_real_river_in_silence(project):
    assert "set simulated = true" in send(project, daily(1, 2), source="simulated-counts.csv").warnings[0]


def test_the_summary_of_an_import_leaves_out_its_zeros(project, tmp_path):
    def imported(text):
        (tmp_path / "counts.csv").write_text(text)
        return cli(project, "import", tmp_path / "counts.csv", "--stock", "river").stdout

    assert imported(daily(5)) == "Import 1: 1 count added.\n"
    assert imported(daily(6)) == "Import 2: 1 corrected.\n"
    assert imported(daily(6, 7, 8)) == "Import 3: 2 counts added, 1 unchanged.\n"
    assert imported(daily(6, 7, 9, 1)) == "Import 4: 1 count added, 1 corrected, 2 unchanged.\n"
    assert imported(daily(6, 7)) == "Nothing new: 2 unchanged.\n"


def test_a_jobs_line_about_an_import_leaves_out_its_zeros(project):
    lines = [send(project, text).in_brief("river", "f") for text in (daily(5), daily(6), daily(7, 8), daily(7))]
    assert lines == [
        "river: f, 1 added",
        "river: f, 1 corrected",
        "river: f, 1 added, 1 corrected",
        "river: f, no figures changed",
    ]


def test_a_receipt_gives_the_code_of_each_warning(project):
    send(project, daily(5, 6))
    document = send(project, daily(7, ""), source="simulated-counts.csv").document()
    assert [warning["text"] for warning in document["warning_details"]] == document["warnings"]
    assert [warning["code"] for warning in document["warning_details"]] == [
        "simulated_file_in_real_stock",
        "counts_replaced",
        "blank_over_stored_count",
    ]
    assert "replaces 1 stored count (on line 2, 2024-07-01). The old value stays" in document["warnings"][1]
