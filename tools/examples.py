"""Run the manual's examples, and write what they print under them: `python -m tools.examples`.

Each page runs from top to bottom in an empty folder that holds the sample counts, unless the page itself writes them.

    ```console   `$ runcast ...` lines are run. The lines after each are its output. `$ cat FILE` saves them as FILE.
                 A command may end in `| head -N` or `| grep TEXT`.
    ```python    is run. In a block of `>>>` lines, the lines after each are its output.
    ```toml      or any other block that opens with a comment such as `# runcast.toml` is saved under that name.

A picture that the page's examples draw, and that the page shows, is copied beside it. Other blocks are left alone.
"""

import re
import shlex
import shutil
import warnings
from collections.abc import Iterator
from contextlib import chdir, redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from click.testing import CliRunner

import runcast
from service.cli import main

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(?P<language>\w+)\n(?P<body>.*?)^```$", re.S | re.M)
RUNNABLE = re.compile(r"^```(python|console)$", re.M)
FILE_NAME = re.compile(r"# ([\w-]+\.\w+)\n")
STATEMENT = re.compile(r"^>>> .*\n(?:\.\.\. .*\n)*", re.M)
COMMAND = re.compile(r"^\$ (?P<line>.*)\n(?P<output>(?:(?!\$ ).*\n)*)", re.M)


def pages() -> list[Path]:
    manual = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    return [page for page in manual if RUNNABLE.search(page.read_text(encoding="utf-8"))]


def with_outputs(text: str, folder: Path) -> str:
    """The page with the output that its examples give today. An example that fails raises."""
    names: dict[str, Any] = {}

    def run(block: re.Match[str]) -> str:
        language, body = block["language"], block["body"]
        if language == "console":
            body = "".join(_commands(body))
        elif language == "python" and STATEMENT.match(body):
            body = "".join(_statements(body, names))
        elif language == "python":
            with redirect_stdout(StringIO()):
                exec(body, names)
        elif named := FILE_NAME.match(body):
            Path(named[1]).write_text(body[named.end() :], encoding="utf-8")
        return f"```{language}\n{body}```"

    quiet = warnings.catch_warnings(action="ignore", category=runcast.DataWarning)
    with chdir(folder), quiet, pd.option_context("display.width", 120, "display.max_columns", 20):
        if "$ runcast sample" not in text:
            CliRunner().invoke(main, ["sample"])
        return BLOCK.sub(run, text)


def _commands(body: str) -> Iterator[str]:
    for command in COMMAND.finditer(body):
        line, _, piped_to = command["line"].partition(" | ")
        program, *words = shlex.split(line, comments=True)
        if program == "cat":
            Path(*words).write_text(command["output"], encoding="utf-8")
            yield command[0]
            continue
        if program != "runcast":
            raise RuntimeError(f"Only runcast and cat can be run. Put `{command['line']}` in an sh block.")
        result = CliRunner().invoke(main, words, prog_name=program, catch_exceptions=False)
        if result.exit_code:
            raise RuntimeError(f"{command['line']}\n{result.output}")
        yield f"$ {command['line']}\n{_filtered(_trimmed(result.output), shlex.split(piped_to))}"


def _filtered(output: str, command: list[str]) -> str:
    lines = output.splitlines(keepends=True)
    match command:
        case []:
            return output
        case ["head", count]:
            return "".join(lines[: -int(count)])
        case ["grep", text] if text in output:
            return "".join(line for line in lines if text in line)
        case ["grep", "-E", pattern] if re.search(pattern, output):
            return "".join(line for line in lines if re.search(pattern, line))
        case ["grep", after, text] if after.startswith("-A") and text in output:
            first = next(number for number, line in enumerate(lines) if text in line)
            return "".join(lines[first : first + 1 + int(after[2:])])
    raise RuntimeError(f"`{shlex.join(command)}` finds nothing, or is not a `head` or `grep` that is known here.")


def _statements(body: str, names: dict[str, Any]) -> Iterator[str]:
    for statement in STATEMENT.findall(body):
        source = re.sub(r"^.{4}", "", statement, flags=re.M)
        with redirect_stdout(StringIO()) as printed:
            exec(compile(source, "<example>", "single"), names)
        yield statement + _trimmed(printed.getvalue())


def _trimmed(output: str) -> str:
    return "".join(f"{line.rstrip()}\n" for line in output.rstrip().splitlines())


def rewrite(page: Path) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        text = with_outputs(page.read_text(encoding="utf-8"), Path(folder))
        for picture in Path(folder).glob("*.png"):
            if f"]({picture.name})" in text:
                shutil.copyfile(picture, page.with_name(picture.name))
    page.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for one in pages():
        rewrite(one)
