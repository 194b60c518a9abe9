"""Questions as they were asked, and their answers. Rows are only ever added."""

from datetime import datetime
from typing import Any

from sqlite_utils import Database

from jobs.store import texts
from jobs.store.database import insert, stamp, writing


def add(db: Database, stock: str, kind: str, subject: str, reason: str, now: datetime, import_id: int | None) -> int:
    """Store a question, and return its number. A question that was asked before keeps its number."""
    sql = "SELECT id FROM questions WHERE stock = ? AND kind = ? AND subject = ?"
    with writing(db):
        if asked := db.execute(sql, [stock, kind, subject]).fetchone():
            return asked[0]
        about = {"stock": stock, "kind": kind, "subject": subject, "import_id": import_id}
        return insert(db, "questions", **about, reason=texts.dump(reason), asked_at=stamp(now))


def of_stock(db: Database, stock: str) -> list[dict[str, Any]]:
    """Every question ever asked, each with the `choice`, `actor` and `at` of its latest answer, or None."""
    sql = """SELECT questions.*, choice, actor, at FROM questions
             LEFT JOIN answers ON answers.id = (SELECT max(id) FROM answers WHERE question_id = questions.id)
             WHERE stock = ? ORDER BY questions.id"""
    return [row | {"reason": texts.load(row["reason"])} for row in db.query(sql, [stock])]


def stock_of(db: Database, number: int) -> str | None:
    row = db.execute("SELECT stock FROM questions WHERE id = ?", [number]).fetchone() if 0 < number < 2**63 else None
    return row[0] if row else None


def add_answer(db: Database, number: int, choice: str, actor: str, now: datetime) -> None:
    insert(db, "answers", question_id=number, choice=choice, actor=actor, at=stamp(now))


def with_every_answer(db: Database, stock: str) -> list[dict[str, Any]]:
    """A row for each answer ever given, and one for each question that has had none."""
    sql = """SELECT questions.id AS question, kind, subject, reason, asked_at, choice, actor, at AS answered_at
             FROM questions LEFT JOIN answers ON question_id = questions.id
             WHERE stock = ? ORDER BY questions.id, answers.id"""
    return [row | {"reason": texts.load(row["reason"])} for row in db.query(sql, [stock])]
