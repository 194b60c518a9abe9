"""Fill in a page's form as a browser would."""

import io
from html.parser import HTMLParser

from tests.service.pages.visitor import words


class OpenForm(HTMLParser):
    """The page's last form that has the field `opened`, with the values that it would send."""

    def __init__(self, visitor, address, response=None):
        super().__init__()
        self.visitor, self.address, self.response = visitor, address, response or visitor.get(address)
        self.values, self.names, self.invalid, self._menu, self._found = {}, set(), [], None, {}
        self.feed(self.response.text)
        self.status, self.text = self.response.status_code, words(self.response)

    def handle_starttag(self, tag, attributes):
        about = dict(attributes)
        if tag == "form":
            self._found = {}
        if tag in ("input", "select"):
            self._menu = about["name"]
            self.names.add(about["name"])
            self.invalid += [about["name"]] * ("aria-invalid" in about)
        if tag == "input" and (about.get("type") != "checkbox" or "checked" in about):
            self._found[about["name"]] = about.get("value", "on")
        if tag == "option" and (self._menu not in self._found or "selected" in about):
            self._found[self._menu] = about["value"]
        if "opened" in self._found:
            self.values = self._found

    def send(self, typed=None):
        """Submit the form, and return the page that follows. None unticks a box."""
        assert set(typed or ()) <= self.names
        data = {name: text for name, text in (self.values | (typed or {})).items() if text is not None}
        return OpenForm(self.visitor, self.address, self.visitor.client.post(self.address, data=data))

    def save(self, typed=None):
        answer = self.send(typed)
        assert answer.status == 303, answer.text
        return answer.response.location


def press(form, name, value):
    """The page that follows a button other than Save."""
    return OpenForm(
        form.visitor, form.address, form.visitor.client.post(form.address, data=form.values | {name: value})
    )


def upload_river(admin, data, name="counts.csv"):
    """Upload a new river's file, and return the address of the page that shows how it was read."""
    return admin.post("/setup/river", file=(io.BytesIO(data), name)).location
