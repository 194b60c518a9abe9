"""`runcast init`"""

from importlib.resources import files

import click
from tzlocal import get_localzone_name

from forecasts.core.messages import InputError
from jobs.ingest.inbox import make_folders
from service.cli.base.project import config_option, open_project, settings_path
from service.cli.base.terminal import say


@click.command("init")
@config_option
def command() -> None:
    """Write a commented runcast.toml, and make its inbox."""
    path = settings_path()
    if path.exists():
        raise InputError(f"{path} already exists, and was left as it is. Edit it, or name a new file with --config.")
    template = files("jobs.settings").joinpath("template.toml").read_text(encoding="utf-8")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(template.replace('"UTC"', f'"{_local_zone()}"'), encoding="utf-8")
    make_folders(open_project().settings)
    say(f"Wrote {path}, with one stock called my-river. Edit it to suit, then:")
    say("  runcast import counts.csv --stock my-river    # earlier seasons too: date,count")
    say("  runcast serve")


def _local_zone() -> str:
    try:
        return get_localzone_name() or "UTC"
    except (LookupError, ValueError):
        return "UTC"
