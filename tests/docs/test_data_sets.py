"""The list of agency data sets is complete, and its checksums are those of the files that the figures came from."""

import hashlib
from pathlib import PurePosixPath

from tests import DOCS, ROOT

CHECKSUMS = {
    name: checksum for checksum, name in map(str.split, (ROOT / "benchmarks" / "data.sha256").read_text().splitlines())
}


def test_every_file_with_a_checksum_has_its_source_in_the_manual():
    page = (DOCS / "reference" / "data-sets.md").read_text(encoding="utf-8")
    paths = map(PurePosixPath, CHECKSUMS)
    names = {path.parent.name if path.parts[0] == "agencies" else path.name.partition(".")[0] for path in paths}
    assert len(names) > 60 and [name for name in names if name not in page] == []


def test_the_checksums_are_those_of_the_data(shared):
    folders = [shared(folder) for folder in {name.partition("/")[0] for name in CHECKSUMS}]
    files = {path.relative_to(top.parent).as_posix(): path for top in folders for path in top.rglob("*.*")}
    assert {name: hashlib.sha256(files[name].read_bytes()).hexdigest() for name in CHECKSUMS} == CHECKSUMS
