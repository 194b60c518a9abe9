import pytest

from forecasts.core.messages import InputError
from jobs.reading import ReadOptions


def test_a_form_and_the_settings_give_the_same_options():
    form = {"year": "2024", "cumulative": "on", "where": ["a=1", "", "b=2"], "sheet": ""}
    settings = {"year": 2024, "cumulative": True, "where": {"a": 1, "b": "2"}}
    expected = ReadOptions(year=2024, cumulative=True, where=("a=1", "b=2"))
    assert ReadOptions.from_mapping(form) == ReadOptions.from_mapping(settings) == expected


@pytest.mark.parametrize(
    "mapping",
    [{"colour": "red"}, {"year": "24"}, {"weeks": "us"}, {"where": "gear"}, {"encoding": "rot13"}, {"sheet": [1]}],
)
def test_a_wrong_option_is_named(mapping):
    with pytest.raises(InputError, match=next(iter(mapping))):
        ReadOptions.from_mapping(mapping)


def test_only_set_options_win_a_merge():
    saved = ReadOptions(cumulative=True, year=2024, where=("a=1",))
    assert saved.merged(ReadOptions(cumulative=False)) == ReadOptions(cumulative=False, year=2024, where=("a=1",))


def test_a_value_may_be_copied_from_a_message_with_its_quotation_marks():
    assert ReadOptions.from_mapping({"where": '"Code=410"'}).where == ("Code=410",)
