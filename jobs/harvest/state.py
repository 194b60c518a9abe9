"""A stock's data together with the decisions taken on it."""

from jobs.project import Project
from jobs.settings import Stock
from jobs.state import StockState
from jobs.store import decisions
from jobs.store.database import snapshot


class ManagedState(StockState):
    def __init__(self, project: Project, stock: Stock) -> None:
        with snapshot(project.db):
            super().__init__(project, stock)
            self.decisions = decisions.of_stock(project.db, stock.id)
