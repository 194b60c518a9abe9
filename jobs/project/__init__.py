"""One settings file with its database and its clock."""

import threading
from copy import copy
from datetime import date, datetime
from typing import Self

from sqlite_utils import Database

from jobs.project.loss import refuse_if_lost
from jobs.settings import Settings, Stock
from jobs.store import counts
from jobs.store.database import open_database, open_to_look


class Project:
    """The settings, the database and the clock that a job or a request works with.

    `settings` is replaced when the file changes (`jobs.setup.following`), so do not keep a reference to it.

    only_looks       whether the database must be neither made nor migrated
    settings_since   when the settings came into force in this process
    file_seen        the content of the settings file when it was last read
    settings_fault   the error that keeps that content from being used, if any
    """

    def __init__(self, settings: Settings, only_looks: bool = False) -> None:
        self.settings = settings
        self.only_looks = only_looks
        self.settings_since = self.now()
        self.file_seen: bytes | str | None = None
        self.settings_fault: str | None = None
        self._local = threading.local()

    def under(self, settings: Settings) -> Self:
        """Return a project with other settings and the same connection, so that both share a transaction."""
        other = copy(self)
        other.settings = settings
        return other

    @property
    def db(self) -> Database:
        """This thread's connection."""
        if not hasattr(self._local, "db"):
            refuse_if_lost(self.settings)
            self._local.db = (open_to_look if self.only_looks else open_database)(self.settings.database)
        return self._local.db

    def close(self) -> None:
        if hasattr(self._local, "db"):
            self._local.db.close()
            del self._local.db

    def now(self) -> datetime:
        return datetime.now(self.settings.zone)

    def today(self, stock: Stock | None = None) -> date:
        """Return today's local date. For a simulated stock, today is the day of its last count."""
        if stock and stock.simulated and (last := counts.last_day(self.db, stock.id)):
            return last
        return self.local_date(stock)

    def local_date(self, stock: Stock | None = None) -> date:
        """The real date in the stock's time zone, or in the service's."""
        return datetime.now((stock and stock.zone) or self.settings.zone).date()
