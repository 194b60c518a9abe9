"""Write the first settings file, or replace the text of an existing one."""

import errno
import os
import shutil
import tempfile
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from tzlocal import get_localzone_name

from forecasts.core.messages import InputError, Message
from jobs.settings.toml import decode

EXAMPLE_BEGINS = "\n# One table for each stock."
# The ways in which a file may have been saved: a byte-order mark, and an encoding.
MARK = "\N{ZERO WIDTH NO-BREAK SPACE}"
ENCODINGS = (("", "utf-8"), (MARK, "utf-8"), (MARK, "utf-16-le"), (MARK, "utf-16-be"), ("", "cp1252"))
CANNOT_BE_REPLACED = (errno.EBUSY, errno.EXDEV, errno.EACCES, errno.EPERM, errno.EROFS)


def write_first_settings(path: Path, with_example: bool) -> None:
    """Write the commented template, with this machine's time zone. Without its example, it has no stock."""
    text = files("jobs.settings").joinpath("template.toml").read_text(encoding="utf-8")
    text = text if with_example else text.partition(EXAMPLE_BEGINS)[0]
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("x", encoding="utf-8") as file:
        file.write(text.replace('"UTC"', f'"{_local_zone()}"'))


def _local_zone() -> str:
    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"


def encoded_like(original: bytes, text: str) -> bytes:
    """Encode the text like the original file if that encoding can hold it, and otherwise as UTF-8."""
    for mark, encoding in ENCODINGS:
        with suppress(UnicodeError):
            data = (mark + text).encode(encoding)
            if (mark + decode(original)).encode(encoding) == original and decode(data) == text:
                return data
    return text.encode()


def replace_file(path: Path, data: bytes) -> None:
    """Replace the file atomically, so that neither a reader nor a power cut can meet a half-written file.

    It is written in place where it cannot be replaced: if it is mounted singly in a container, if its folder is
    read-only, or on Windows while another program has it open. Its permissions and its owner are kept either way.
    """
    try:
        path.open("r+b").close()  # fails if the file is read-only, which replacing it would not respect
        try:
            _replace_whole(path, data)
        except OSError as error:
            if error.errno not in CANNOT_BE_REPLACED:
                raise
            _write_in_place(path, data)
    except OSError as error:
        raise InputError(_cannot_be_written(error)) from None


def _replace_whole(path: Path, data: bytes) -> None:
    handle, name = tempfile.mkstemp(prefix=f".{path.name}.", dir=path.parent)
    try:
        with open(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        _copy_owner(path, name)
        shutil.copymode(path, name)
        os.replace(name, path)
    finally:
        Path(name).unlink(missing_ok=True)


def _write_in_place(path: Path, data: bytes) -> None:
    """Overwrite the file. If the disk fills, put the old text back, which needs no new space."""
    original = path.read_bytes()
    try:
        _overwrite(path, data)
    except OSError:
        _overwrite(path, original)
        raise


def _overwrite(path: Path, data: bytes) -> None:
    with path.open("r+b") as file:
        file.write(data)
        file.truncate()
        os.fsync(file.fileno())


def _cannot_be_written(error: OSError) -> Message:
    if error.errno == errno.EROFS:
        remedy = Message("The file is on a read-only mount. Mount it for writing, or edit it by hand.")
    elif isinstance(error, PermissionError):
        remedy = Message("Give runcast permission to write to the file, and close any program that has locked it.")
    else:
        remedy = Message("Check that the disk is working and has free space.")
    return Message(
        "The settings file cannot be written ({cause}), so nothing was changed. {remedy}",
        cause=error.strerror,
        remedy=remedy,
    ).coded("settings_not_written")


def _copy_owner(path: Path, copy: str) -> None:
    """Give the copy the file's owner and group, where permitted. A non-owner can still set the group."""
    status = path.stat()
    for owner in ((-1, status.st_gid), (status.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(copy, *owner)
