import shutil
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from jobs.alerts.delivery import deliver_now
from jobs.project.job_runs import run_job
from jobs.store import counts, imports, in_use, revisions, tokens
from jobs.store.database import FORMAT, lock, open_database, stored_format
from jobs.tasks.update import update_now
from service.server.app import create_app
from tests import ROOT
from tests.jobs.alerts.channels import notifying, webhook
from tests.projects import bearer, cli, send, simulated_counts

FORECAST = "/api/v1/stocks/river/forecast"


def fish(project):
    return counts.current(project.db, "river")["count"].tolist()


def restore(project, backup):
    project.close()
    return cli(project, "restore", backup)


@pytest.fixture
def backup(project):
    send(project, "date,count\n2024-07-01,5\n")
    tokens.create(project.db, "Ada", "manager", [], project.now())
    return cli(project, "backup").stdout.strip()


def live(project):
    return [token["name"] for token in tokens.listing(project.db) if not token["revoked_at"]]


@pytest.mark.parametrize("damaged", [False, True])
def test_a_restore_brings_back_the_backup_and_keeps_what_it_replaces(project, backup, tmp_path, damaged):
    send(project, "date,count\n2024-07-02,6\n")
    project.close()
    if damaged:
        project.settings.database.write_bytes(b"ruined" * 1000)
    output = restore(project, backup).stdout
    assert (fish(project), project.db.journal_mode) == ([5], "wal")
    (replaced,) = (tmp_path / "backups").glob("*before-restore*.db")
    if damaged:
        assert replaced.read_bytes() == b"ruined" * 1000
        assert "cannot tell whether they were revoked after the backup: Ada" in output
    else:
        assert len(counts.current(open_database(replaced), "river")) == 2
        assert "Warning" not in output


def test_a_bad_backup_is_not_restored(project, backup, tmp_path):
    (tmp_path / "notes.db").write_text("not a database, but somebody's notes")
    assert "not a database" in restore(project, tmp_path / "notes.db").stderr
    assert fish(project) == [5]


def test_a_backup_in_an_older_format_is_restored_and_left_as_it_is(project, backup, tmp_path):
    old = shutil.copyfile(ROOT / "tests" / "fixtures" / "format-1.db", tmp_path / "old.db")
    assert restore(project, old).exit_code == 0
    assert (fish(project)[-2], stored_format(project.settings.database), stored_format(old)) == (41, FORMAT, 1)


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_browser_that_was_signed_in_never_becomes_somebody_else(project, backup, by_hand):
    create_app(project)  # makes the key that signs cookies
    backup = cli(project, "backup").stdout.strip()
    reader = tokens.create(project.db, "reader", "reader", [], project.now())
    browser = create_app(project, on_loopback=False).test_client()
    with browser.session_transaction() as session:
        session["token"] = tokens.holder_of(project.db, reader).id
    assert browser.get("/api/v1/stocks").status_code == 200
    project.close()
    if by_hand:
        shutil.copyfile(backup, project.settings.database)
    else:
        assert "no longer work: reader" in restore(project, backup).stdout
    bearer(project, "manager")
    later = create_app(project, on_loopback=False).test_client()
    later.set_cookie("runcast", browser.get_cookie("runcast").value)
    assert later.get("/api/v1/stocks").status_code == 401


def test_a_restore_voids_every_cookie_and_form(project):
    key = tokens.signing_key(project.db)
    restore(project, cli(project, "backup").stdout.strip())
    assert tokens.signing_key(project.db) != key


def test_a_revoked_token_stays_revoked_through_any_chain_of_restores(project, backup):
    tokens.create(project.db, "Bo", "field", [], project.now())
    with_bo = cli(project, "backup").stdout.strip()
    for name in ("Ada", "Bo"):
        tokens.revoke(project.db, name, project.now())
    assert "stay revoked: Ada." in restore(project, backup).stdout
    assert "stay revoked: Ada, Bo." in restore(project, with_bo).stdout
    assert live(project) == []


def test_no_number_or_revision_is_used_twice(project, backup):
    for day in (2, 3):
        send(project, f"date,count\n2024-07-0{day},6\n")
    revision = revisions.current(project.db, "river")
    for _ in range(2):
        restore(project, backup)
    assert revisions.current(project.db, "river") > revision
    for day in (4, 5):
        send(project, f"date,count\n2024-07-0{day},6\n")
    assert [entry["id"] for entry in imports.latest(project.db)] == [5, 4, 1]


def test_an_etag_from_before_a_restore_does_not_match_another_forecast(project, backup):
    send(project, simulated_counts(seed=1))
    before = create_app(project).test_client().get(FORECAST)
    restore(project, backup)
    send(project, simulated_counts(seed=2))
    after = create_app(project).test_client().get(FORECAST, headers={"If-None-Match": before.headers["ETag"]})
    assert (after.status_code, after.json != before.json) == (200, True)


def test_recipients_hear_what_was_lost_and_get_no_old_alert_again(tmp_path):
    with webhook() as hook:
        project = notifying(tmp_path, hook.url)
        update_now(project)
        backup = cli(project, "backup").stdout.strip()
        deliver_now(project)
        send(project, "date,count\n2024-07-16,30\n")
        assert "and must be done again: 1 import." in restore(project, backup).stdout
        deliver_now(project)
    assert [taken["title"][12:] for taken in hook.taken] == [
        "first forecast of 2024",
        "data were restored from a backup",
    ]


@pytest.mark.parametrize(
    ("user", "name"), [(in_use.serving, "`runcast serve`"), (lambda database: lock(database, "update"), "update job")]
)
def test_a_restore_is_refused_while_the_database_is_in_use(project, backup, user, name):
    send(project, "date,count\n2024-07-02,6\n")
    with user(project.settings.database):
        assert f"{name} is running" in restore(project, backup).stderr
    assert fish(project) == [5, 6]
    assert restore(project, backup).exit_code == 0


def test_a_question_that_a_restore_takes_away_leaves_its_number_unused(project):
    send(project, simulated_counts())
    backup = cli(project, "backup").stdout.strip()
    send(project, "date,count\n2024-07-16,9000\n")
    cli(project, "answer", 1, "confirm")
    assert "1 import, 1 answer to a question." in restore(project, backup).stdout
    send(project, "date,count\n2024-07-17,8000\n")
    assert (cli(project, "answer", 1, "confirm").exit_code, cli(project, "answer", 2, "confirm").exit_code) == (1, 0)


def test_a_job_whose_lock_file_the_restore_did_not_see_waits_for_it(project, backup):
    """Windows deletes a lock's file when it is released."""
    with ThreadPoolExecutor(1) as pool:
        with in_use.alone(project.settings.database):
            job = pool.submit(run_job, project, "never run before", lambda run: run.done.append("worked"))
            assert not wait([job], timeout=0.5).done
        assert job.result().done == ["worked"]
