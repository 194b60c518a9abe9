"""Finding, loading and copying river folders."""

from dataclasses import replace
from pathlib import Path

from forecasts.assessment import River
from forecasts.assessment.base.settings import RiverSettings
from forecasts.core.messages import InputError
from jobs.reading import ReadOptions
from jobs.rivers.table import read_table
from jobs.rivers.tables import TABLES
from jobs.settings.toml import decode, validate

EXAMPLES = Path(__file__).parent / "examples"
SETTINGS_FILE = "river.toml"
ENDINGS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob(f"*/{SETTINGS_FILE}"))


def load_river(name_or_path: str | Path, options: ReadOptions | None = None) -> River:
    """Read and check a river's folder. A wrong key, column or cell is an `InputError` that names it.

    Parameters
    ----------
    name_or_path
        A folder with a `river.toml`, or else the name of a bundled example, such as "nepisiguit".
    options
        An `encoding` for the tables, and a `decimal` mark, `sheet` or `sum_of_others` for any that leaves a doubt.
    """
    folder = _locate(name_or_path)
    settings = validate(decode((folder / SETTINGS_FILE).read_bytes()), RiverSettings, folder / SETTINGS_FILE)
    warnings: list[str] = []
    tables = {
        name: read_table(path, TABLES[name], options or ReadOptions(), warnings)
        for name, path in _table_files(folder).items()
    }
    return River(replace(settings, name=settings.name or folder.resolve().name), tables, tuple(warnings))


def copy_example(name: str, folder: Path) -> None:
    """Copy an example into a new or empty folder."""
    example = _example(name)
    if example is None:
        raise InputError(f"There is no example {name}. Choose from: {_names()}.")
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} already exists and is not an empty folder. Name a new or empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path in example.iterdir():
        (folder / path.name).write_bytes(path.read_bytes())  # an installed file's permissions may be read-only


def _names() -> str:
    return ", ".join(example_names())


def _example(name: str) -> Path | None:
    folder = name.lower().replace(" ", "-").replace("_", "-")
    return EXAMPLES / folder if folder in example_names() else None


def _locate(name_or_path: str | Path) -> Path:
    path = Path(name_or_path)
    if path.name == SETTINGS_FILE:
        path = path.parent
    if (path / SETTINGS_FILE).is_file():
        return path
    # A user's tables that only lack their settings must not be ignored in favour of the example of the same name.
    if not (path.is_dir() and _table_files(path)) and (example := _example(str(name_or_path))):
        return example
    if path.is_dir():
        raise InputError(
            f"{path} has no river.toml. To start from an example, run: runcast assess copy EXAMPLE FOLDER."
        )
    raise InputError(f"{path} is neither a folder nor an example. The examples are: {_names()}.")


def _table_files(folder: Path) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        name = path.stem.lower()
        if name in TABLES and path.suffix.lower() in ENDINGS and paths.setdefault(name, path) != path:
            raise InputError(f"{paths[name]} and {path.name} are the same table. Remove one of them.")
    for path in sorted(folder.glob("*.htm*")):  # a saved page, unless the table is there in another form
        if path.stem.lower() in TABLES:
            paths.setdefault(path.stem.lower(), path)
    return paths
