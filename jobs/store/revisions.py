"""Which stocks have changed, and which of the changes the update job has seen."""

from sqlite_utils import Database


def current(db: Database, stock: str) -> int:
    row = db.conn.execute("SELECT revision FROM stocks WHERE id = ?", [stock]).fetchone()
    return row[0] if row else 0


def advance(db: Database, stock: str) -> None:
    db.execute(
        "INSERT INTO stocks (id, revision) VALUES (?, 1) ON CONFLICT DO UPDATE SET revision = revision + 1", [stock]
    )


def mark_updated(db: Database, stock: str, revision: int) -> None:
    db.execute("UPDATE stocks SET updated_revision = max(updated_revision, ?) WHERE id = ?", [revision, stock])


def known_stocks(db: Database) -> list[str]:
    return [stock for (stock,) in db.execute("SELECT id FROM stocks")]


def changed_stocks(db: Database) -> set[str]:
    return {stock for (stock,) in db.execute("SELECT id FROM stocks WHERE revision > updated_revision")}
