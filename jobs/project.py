"""One settings file with its database and its clock."""

import threading
from datetime import date, datetime, timedelta

from sqlite_utils import Database

from jobs.settings import Settings, Stock
from jobs.store.database import open_database


class Project:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._local = threading.local()

    @property
    def db(self) -> Database:
        """This thread's connection."""
        if not hasattr(self._local, "db"):
            self._local.db = open_database(self.settings.database)
        return self._local.db

    def close(self) -> None:
        if hasattr(self._local, "db"):
            self._local.db.close()
            del self._local.db

    def now(self) -> datetime:
        return datetime.now(self.settings.zone)

    def today(self, stock: Stock | None = None) -> date:
        """The local date. A simulated stock lives on the day of its last count."""
        if stock and stock.simulated:
            sql = """SELECT max(last_day) FROM counts JOIN series ON series.id = series_id
                     WHERE stock = ? AND superseded_by IS NULL"""
            if (last := self.db.execute(sql, [stock.id]).fetchone()[0]) is not None:
                return date(1970, 1, 1) + timedelta(last)
        return self.now().date()
