"""Figures. Importing one of the modules in here loads matplotlib."""

from os import PathLike
from pathlib import Path

from forecasts.core.messages import InputError


def picture_path(name: str | PathLike[str]) -> Path:
    """Where a figure will be saved. Check it before the work, which may be long."""
    path = Path(name)
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("The name of a plot must end in .png, .svg or .pdf.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to draw in. Make it, or choose another.")
    return path
