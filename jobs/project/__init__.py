"""One settings file with its database and its clock."""

import threading
from datetime import date, datetime

from sqlite_utils import Database

from jobs.settings import Settings, Stock
from jobs.store import counts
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
        if stock and stock.simulated and (last := counts.last_day(self.db, stock.id)):
            return last
        return self.now().date()
