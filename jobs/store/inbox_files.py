"""Files that have been read and are still in the inbox."""

from dataclasses import asdict, dataclass

from sqlite_utils import Database


@dataclass(frozen=True)
class InboxFile:
    """A file in the inbox.

    `path` is relative to the stock's folder. `notes` has the reason for a refusal, or an import's warnings.
    """

    stock: str
    path: str
    digest: str
    changed_at: float
    refused: bool
    notes: str


def find(db: Database, stock: str, path: str) -> InboxFile | None:
    row = next(db.query("SELECT * FROM inbox_files WHERE stock = ? AND path = ?", [stock, path]), None)
    return InboxFile(**row) if row else None


def remember(db: Database, file: InboxFile) -> None:
    sql = "INSERT OR REPLACE INTO inbox_files VALUES (:stock, :path, :digest, :changed_at, :refused, :notes)"
    db.execute(sql, asdict(file))


def forget(db: Database, file: InboxFile) -> None:
    db.execute("DELETE FROM inbox_files WHERE stock = ? AND path = ?", [file.stock, file.path])
