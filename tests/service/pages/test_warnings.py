"""Warnings link to their remedies, and terms to the glossary."""

import re

from forecasts.core.messages import Message, Remedy
from jobs.store import tokens
from service.pages.display import warnings
from tests.jobs.harvest.stocks import spawners
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor, link, words


def test_each_remedy_is_a_page_and_is_linked_only_for_those_who_may_open_it(river):
    stock, codes = river.settings.stock("river"), warnings.REMEDIES
    texts = [Message("A warning.").coded(name, "grave", Remedy("page", name)) for name in codes]
    for role, expected in (("reader", 2), ("field", 5), ("admin", len(codes))):
        visitor = Visitor(river, role)
        with visitor.client.application.test_request_context():
            shown = warnings.ranked(stock, texts, tokens.holders(river.db)[-1])
        addresses = [warning.address for warning in shown if warning.address]
        assert [visitor.get(address, follow_redirects=True).status_code for address in addresses] == [200] * expected


def test_the_gravest_are_in_view_and_the_rest_are_folded(tmp_path, mid_season):
    settings = RIVER + spawners(large=300, jacks=5, kelts=5) + '[stocks.river.sites.weir]\nkind = "fence"\n'
    project = make_project(tmp_path, settings)
    for site in ("fence", "weir"):
        send(project, simulated_counts(range(2020, 2025), sizes={"large": 1000}), site=site, source=f"{site}.csv")
    page = Visitor(project, "admin").get("/stocks/river?size_class=large")
    in_view, folded = re.search(r'class="notice warnings">(.*?)</div>(.*?)</details>', page.text, re.S).groups()
    first, second = re.findall("<li>(.*?)</li>", in_view)
    assert "jacks" in first and "kelts" in second
    assert "on the data" in folded and "sum of these sites" in folded
    assert link(page, "Check the targets") == "/stocks/river/settings/targets"


def test_every_term_is_in_the_glossary_which_has_its_french(river):
    visitor = Visitor(river)
    pages = "".join(visitor.get(f"/stocks/river{page}").text for page in ("", "/harvest", "/bulletin"))
    linked = set(re.findall(r'href="/glossary#([\w-]+)"', pages))
    assert {"returns", "removals", "spawners", "target", "harvest-target"} <= linked
    assert linked <= set(re.findall(r' id="([\w-]+)"', visitor.get("/glossary").text))
    assert "Prélèvements Les poissons" in words(visitor.get("/glossary?lang=fr"))
