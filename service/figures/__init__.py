"""Figures. Importing one of the modules in here loads matplotlib."""

from os import PathLike
from pathlib import Path

from forecasts.core.messages import InputError


def picture_path(name: str | PathLike[str]) -> Path:
    """Check the path at which a figure will be saved. Call this before any slow work."""
    path = Path(name)
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("The name of a plot must end in .png, .svg or .pdf.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to save the plot in. Create it, or choose another.")
    return path
