import errno
import os
import stat
import sys

import pytest

from forecasts.core.messages import InputError
from jobs.settings import load_settings
from jobs.settings.saving import encoded_like, replace_file, write_first_settings
from jobs.settings.toml import decode


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_keeps_its_encoding(encoding):
    assert encoded_like("# Rivière".encode(encoding), "# Rivière à l'été") == "# Rivière à l'été".encode(encoding)


def test_a_letter_that_the_encoding_lacks_makes_it_utf_8():
    assert decode(encoded_like("# Rivière".encode("cp1252"), "# Rivière Sipekne'katik ŋ")).endswith(
        "ère Sipekne'katik ŋ"
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs file modes")
def test_a_file_keeps_its_mode(tmp_path):
    (path := tmp_path / "runcast.toml").write_text("old")
    path.chmod(0o640)
    replace_file(path, b"new")
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o640)


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "runcast.toml").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        replace_file(path, b"new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("runcast.toml", "old")]


@pytest.mark.parametrize(("with_example", "stocks"), [(True, ["my-river"]), (False, [])])
def test_the_first_settings_load(tmp_path, with_example, stocks):
    write_first_settings(tmp_path / "runcast.toml", with_example)
    assert list(load_settings(tmp_path / "runcast.toml").stocks) == stocks


def failing(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(
    ("call", "number"),
    [("os.replace", errno.EBUSY), ("os.replace", errno.EACCES), ("tempfile.mkstemp", errno.EROFS)],
    ids=["mounted singly", "open in another program on Windows", "in a read-only folder"],
)
def test_a_file_that_cannot_be_replaced_is_written_in_place(tmp_path, monkeypatch, call, number):
    (path := tmp_path / "runcast.toml").write_text("the old text")
    monkeypatch.setattr(call, failing(number))
    replace_file(path, b"new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("runcast.toml", "new")]


def test_a_write_in_place_that_fails_puts_the_old_text_back(tmp_path, monkeypatch):
    (path := tmp_path / "runcast.toml").write_text("the old text")
    monkeypatch.setattr("tempfile.mkstemp", failing(errno.EROFS))
    monkeypatch.setattr("os.fsync", failing(errno.ENOSPC))
    with pytest.raises(InputError, match="No space left"):
        replace_file(path, b"new")
    assert path.read_text() == "the old text"


def test_a_read_only_mount_is_not_blamed_on_permissions(tmp_path, monkeypatch):
    with monkeypatch.context() as mounted, pytest.raises(InputError, match="on a read-only mount"):
        mounted.setattr("pathlib.Path.open", failing(errno.EROFS))
        replace_file(tmp_path / "runcast.toml", b"new")
