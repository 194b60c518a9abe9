import subprocess
import sys

import pytest

from jobs.settings import load_settings
from jobs.settings.toml import decode
from tests.projects import RIVER


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_settings_saved_by_notepad_load(tmp_path, encoding):
    (tmp_path / "s.toml").write_text(RIVER.replace("Test River", "Rivière"), encoding=encoding, newline="\r\n")
    assert load_settings(tmp_path / "s.toml").stock("river").name == "Rivière"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
@pytest.mark.parametrize("first", ["Rivière", "L’Anse", "m²"])
def test_utf8_with_a_line_added_in_windows_1252_keeps_both(first, encoding):
    assert decode(first.encode(encoding) + "\nété".encode("cp1252")) == f"{first}\nété"


def test_windows_1252_that_is_valid_utf8_in_places_is_not_taken_for_it():
    text = "MARIÉ\N{NO-BREAK SPACE}: été"
    assert decode(text.encode("cp1252")) == text


def test_the_one_shot_commands_do_not_wait_for_pydantic_to_load():
    code = "import sys; from service.cli.one_shot import backtest, forecast, read; print('pydantic' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
