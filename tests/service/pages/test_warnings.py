"""Warnings link to their remedies, and terms to the glossary."""

import re

from forecasts.core.messages import Message
from service.pages.display import links, warnings
from tests.jobs.harvest.stocks import spawners
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor, link, words
from tools.catalogue import templates


def test_each_phrase_is_in_a_warning_and_each_remedy_is_a_page(river):
    known, admin = list(templates()), Visitor(river, "admin")
    assert [phrase for phrase in warnings.GRAVE | warnings.MINOR if not any(phrase in one for one in known)] == []
    with admin.client.application.test_request_context():
        stock = river.settings.stock("river")
        addresses = [links.to(view, stock, **arguments) for _, view, arguments in warnings.REMEDIES.values()]
        minor, unknown = Message("Seasons counted only in part"), "A warning of some new kind."
        assert [one.text for one in warnings.in_view(warnings.ranked(stock, [minor, unknown]))] == [unknown]
    assert {admin.get(address).status_code for address in addresses} == {200}


def test_the_gravest_three_are_in_view_and_the_rest_are_folded(tmp_path, mid_season):
    settings = RIVER + spawners(large=300, jacks=5, kelts=5) + '[stocks.river.sites.weir]\nkind = "fence"\n'
    project = make_project(tmp_path, settings)
    for site in ("fence", "weir"):
        send(project, simulated_counts(range(2020, 2025), sizes={"large": 1000}), site=site, source=f"{site}.csv")
    page = Visitor(project).get("/stocks/river?size_class=large")
    in_view, folded = re.search(r'class="notice warnings">(.*?)</div>(.*?)</details>', page.text, re.S).groups()
    first, second, third = re.findall("<li>(.*?)</li>", in_view)
    assert "jacks" in first and "kelts" in second and "sum of these sites" in third
    assert "on the data" in folded and "Few earlier seasons" in folded
    assert link(page, "Check the targets (admin)") == "/stocks/river/settings/targets"


def test_every_term_is_in_the_glossary_which_has_its_french(river):
    visitor = Visitor(river)
    pages = "".join(visitor.get(f"/stocks/river{page}").text for page in ("", "/harvest", "/bulletin"))
    linked = set(re.findall(r'href="/glossary#([\w-]+)"', pages))
    assert {"returns", "removals", "spawners", "target", "harvest-target"} <= linked
    assert linked <= set(re.findall(r' id="([\w-]+)"', visitor.get("/glossary").text))
    assert "Prélèvements Les poissons" in words(visitor.get("/glossary?lang=fr"))
