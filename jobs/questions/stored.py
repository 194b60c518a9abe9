"""Load a stock's questions from the store, and store new questions. Commands that only look never store any."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import Evidence
from jobs.questions.question import GivenAnswer, Question, Subject
from jobs.questions.register import KINDS, standing_questions
from jobs.questions.stock_data import StockData
from jobs.settings import Stock
from jobs.store import counts, questions, tables
from jobs.store.database import snapshot, writing


def ever_asked(db: Database, stock: Stock) -> list[Question]:
    """Return every stored question about the stock and its present sites, whether or not it still applies."""
    asked = []
    for row in questions.of_stock(db, stock.id):
        if (subject := Subject.from_json(row["subject"])).site in (None, *stock.sites):
            answer = GivenAnswer(row["choice"], row["actor"], row["at"]) if row["choice"] else None
            question = KINDS[row["kind"]].question(stock, subject, row["reason"])
            asked.append(replace(question, id=row["id"], answer=answer))
    return asked


def stored_data(db: Database, stock: Stock, **in_place: pd.DataFrame) -> StockData:
    """Load the tables that questions are about. A table passed by name is used in place of the stored table."""
    rows = in_place["counts"] if "counts" in in_place else counts.current(db, stock.id)
    annual, removals = (
        in_place[name] if name in in_place else tables.current(db, stock.id, name) for name in ("annual", "removals")
    )
    sites = {site.id: site.site for site in stock.sites.values()}
    evidence = Evidence(rows[rows["site"].isin(stock.sites)], annual, sites=sites, window=stock.window)
    return StockData(stock, evidence, removals)


def stored_questions(db: Database, stock: Stock) -> list[Question]:
    """Return the open and answered questions that apply now, without writing to the store."""
    with snapshot(db):
        data, asked = stored_data(db, stock), ever_asked(db, stock)
    return standing_questions(data, asked)


def store_new_questions(db: Database, stock: Stock, now: datetime) -> None:
    """Store each current question that has only a provisional number, which gives it a permanent number."""
    numbered(db, stock, stored_questions(db, stock), now)


def numbered(
    db: Database, stock: Stock, standing: Sequence[Question], now: datetime, import_id: int | None = None
) -> list[Question]:
    """Store any of these questions that are not stored yet, and return them all with their permanent numbers."""
    if all(question.is_stored for question in standing):
        return list(standing)

    def stored(question: Question) -> Question:
        subject = question.subject.to_json()
        number = questions.add(db, stock.id, question.kind, subject, question.reason, now, import_id)
        return replace(question, id=number)

    with writing(db):
        return [question if question.is_stored else stored(question) for question in standing]
