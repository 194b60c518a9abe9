"""No link leads to a page that its reader may not open."""

import re
from html import unescape

import pytest

from jobs.tasks.update import update_now
from tests.projects import RIVER, send
from tests.service.pages.visitor import TARGETS, Visitor, managed_river

EMPTY = RIVER.replace("stocks.river", "stocks.empty").replace("Test", "Empty")


@pytest.mark.parametrize(("role", "stocks"), [(None, ()), ("reader", ()), ("field", ["river"]), ("admin", ["river"])])
def test_every_link_opens(tmp_path, mid_season, role, stocks):
    project = managed_river(tmp_path, RIVER + TARGETS + EMPTY)
    send(project, "date,size_class,count\n2024-07-16,large,4000\n")
    update_now(project)
    visitor, seen, waiting, refused = Visitor(project, role, stocks), {"/"}, [("/", "")], []
    while waiting:
        address, source = waiting.pop()
        reply = visitor.get(address)
        if reply.status_code >= 400 or "sign-in" in reply.headers.get("Location", ""):
            refused.append((source, address))
        for link in map(unescape, re.findall(r'<a [^>]*href="(/[^"#]*)', reply.text)):
            kind = re.sub(r"\d+", "0", link.partition("?")[0])
            if kind not in seen and not kind.endswith((".csv", "/replay")):
                seen.add(kind)
                waiting.append((link, address))
    assert len(seen) > 12 and refused == []
