import pytest

from jobs.setup.adding import new_site_ids
from jobs.setup.naming import new_id


@pytest.mark.parametrize(
    ("name", "id_"),
    [
        ("Rivière-du-Nord", "riviere-du-nord"),
        ("../../etc", "etc"),
        ("ᓯᐲ", "river"),
        ("CON", "con-2"),
        ("Weir", "weir-2"),
    ],
)
def test_an_id_is_a_plain_folder_name_that_is_free(name, id_):
    assert new_id(name, ["WEIR"], "river") == id_


def test_no_site_takes_anothers_name_for_its_id():
    assert new_site_ids(["Left bank", "left-bank"]) == ["left-bank-2", "left-bank"]
