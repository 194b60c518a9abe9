"""A visitor to the pages, and a river for them to visit. Its counts are simulated."""

import re
from html import unescape

from jobs.store import tokens
from service.server.app import create_app
from tests.projects import RIVER, make_project, send, simulated_counts

SIZES = {"large": 1000, "small": 3000}
TARGETS = """
[stocks.river.targets]
on = "spawners"
large = 300
small = 20000

[stocks.river.fisheries.nation]
name = "First Nation"
targets = { large = 20 }
steps = [{ target = 50, chance = 0.75 }]
"""


def managed_river(folder, settings=RIVER + TARGETS):
    """Large salmon are far above their target, and small salmon far below."""
    project = make_project(folder, settings)
    send(project, simulated_counts(range(2017, 2025), sizes=SIZES))
    return project


def words(response):
    """What a reader sees."""
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def hidden_fields(response):
    """Those of the page's last form."""
    fields = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', response.text.rpartition("<form")[2])
    return {name: unescape(value) for name, value in fields}


def link(response, text):
    return unescape(re.search(rf'<a [^>]*href="([^"]+)"[^>]*>\s*{re.escape(text)}', response.text)[1])


class Visitor:
    def __init__(self, project, role=None, stocks=(), **options):
        self.project, self.client = project, create_app(project, **options).test_client()
        self.get = self.client.get
        if role:
            assert self.post("/sign-in", token=self.token(role, stocks)).status_code == 303

    def token(self, role, stocks=()):
        name = f"{role} {len(tokens.listing(self.project.db)) + 1}"
        return tokens.create(self.project.db, name, role, list(stocks), self.project.now())

    def read(self, address, status=200):
        """As a browser does, it reloads a page that asks for that."""
        response = self.get(address)
        while "Refresh" in response.headers:
            response = self.get(address)
        assert (response.status_code, response.mimetype) == (status, "text/html"), words(response)
        return words(response)

    def post(self, address, /, **form):
        csrf_token = re.search(r'name="csrf_token" value="([^"]+)"', self.get("/sign-in").text)[1]
        return self.client.post(address, data={"csrf_token": csrf_token, **form})

    def decide(self, address, /, **form):
        """Send a decision, and then the page that shows its risk."""
        return self.post(address, **hidden_fields(self.post(address, **form)))
