"""Bring jobs/text/french.po into line with the source: `python -m tools.catalogue`.

The store keeps an alert as its English template and values, and it is translated when it is read. So a message that
has been released keeps its French after the source has reworded it. `--release` adds today's messages to those kept.
"""

import ast
import json
import sys
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

ROOT = Path(__file__).parents[1]
PO_FILE = ROOT / "jobs" / "text" / "french.po"
RELEASED_FILE = ROOT / "tools" / "released_messages.json"
PACKAGES = ("forecasts", "jobs", "service")
# Their messages may reach the store. Those of the pages never do.
STORED = ("forecasts/", "jobs/")
# Their text only ever reaches a terminal.
ENGLISH_ONLY = ("service/cli/", "service/figures/")
HEADER = """msgid ""
msgstr ""
"Language: fr_CA\\n"
"Content-Type: text/plain; charset=utf-8\\n"

"""


def templates():
    """Each literal given to `Message`, or to `_` in a page, with the first file that has it."""
    first_files = {}
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*")):
        name = path.relative_to(ROOT).as_posix()
        if path.suffix in FINDERS and not name.startswith(ENGLISH_ONLY):
            for text in FINDERS[path.suffix](path.read_text(encoding="utf-8")):
                first_files.setdefault(text, name)
    return first_files


def _in_python(source):
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    firsts = (call.args[0] for call in calls if getattr(call.func, "id", "") == "Message")
    return [text.value for first in firsts for text in _branches(first) if isinstance(text, ast.Constant)]


def _branches(node):
    return [*_branches(node.body), *_branches(node.orelse)] if isinstance(node, ast.IfExp) else [node]


def _in_page(source):
    calls = Environment().parse(source).find_all(nodes.Call)
    return [call.args[0].value for call in calls if getattr(call.node, "name", "") == "_"]


FINDERS = {".py": _in_python, ".html": _in_page}


def translations():
    with PO_FILE.open("rb") as file:
        return {entry.id: entry.string for entry in read_po(file) if entry.id}


def released():
    return json.loads(RELEASED_FILE.read_text(encoding="utf-8"))


def record_release():
    storable = {text for text, name in templates().items() if name.startswith(STORED)}
    kept = json.dumps(sorted(storable.union(released())), indent=0, ensure_ascii=False)
    RELEASED_FILE.write_text(f"{kept}\n", encoding="utf-8")


def write(french):
    catalogue = Catalog("fr_CA")
    for text, name in templates().items():
        catalogue.add(text, french.get(text, ""), locations=[(name, None)]).flags.clear()
    for text in released():
        if text not in catalogue:
            catalogue.add(text, french.get(text, ""), auto_comments=["Only in stored alerts."]).flags.clear()
    with PO_FILE.open("wb") as file:
        file.write(f"# Model-translated. See docs/developing.md.\n{HEADER}".encode())
        write_po(file, catalogue, width=120, omit_header=True)


if __name__ == "__main__":
    if "--release" in sys.argv:
        record_release()
    write(translations())
    missing = [text for text, french in translations().items() if not french]
    print(*missing, f"{len(missing)} to translate in {PO_FILE.relative_to(ROOT)}", sep="\n")
