import pytest

from jobs.settings.environment import expand


@pytest.mark.parametrize(
    ("url", "value", "filled"),
    [
        ("json://me:${V}@host/a", "a#/?@:% é", "json://me:a%23%2F%3F%40%3A%25%20%C3%A9@host/a"),
        ("json://me@work:${V}@host", "a/b", "json://me@work:a%2Fb@host"),
        ("json://me:${V}@host", "a%23b", "json://me:a%23b@host"),
        ("json://me:${V}@host", "a%23#", "json://me:a%2523%23@host"),
        ("json://${V}@host", "me:a:b#", "json://me:a%3Ab%23@host"),
        ("https://host/?a=1&key=${V}&b=2", "x+y&z#", "https://host/?a=1&key=x%2By%26z%23&b=2"),
        ("${V}", "json://me:a%23@host/?b=1&c=2", "json://me:a%23@host/?b=1&c=2"),
        ("${V}/counts", "https://host:8443/a", "https://host:8443/a/counts"),
        ("json://${V}?to=me@host", "host:8443/a", "json://host:8443/a?to=me@host"),
        ("https://host/?${V}", "a=1&b=2", "https://host/?a=1&b=2"),
    ],
)
def test_a_variable_is_escaped_where_it_is_one_value_and_only_once(monkeypatch, url, value, filled):
    monkeypatch.setenv("V", value)
    assert expand(url) == filled
