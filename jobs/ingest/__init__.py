"""Bring files into the store: by hand, from the inbox and from sites' URLs."""

from jobs.ingest.importing import Receipt, import_file, import_typed, save_annual, undo_import

__all__ = ["Receipt", "import_file", "import_typed", "save_annual", "undo_import"]
