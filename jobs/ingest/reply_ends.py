"""Detect a feed's reply that may have stopped in the middle of a row, when the server did not give its length."""

import re

from jobs.outside.download import Reply

WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# JSON and HTML tables have closing marks that show them to be complete, as workbooks do.
CLOSED = re.compile(rb"\W{0,8}([\[{].*[\]}]|<.*</(table|html)>)", re.DOTALL | re.IGNORECASE)


def may_be_cut(reply: Reply) -> bool:
    if reply.end_is_marked or reply.body.startswith(WORKBOOKS):
        return False
    text = reply.body.replace(b"\0", b"").rstrip(b" \t")  # UTF-16 has a zero byte beside each letter
    return bool(text) and not text.endswith((b"\n", b"\r")) and not CLOSED.fullmatch(text)


def split_last_row(body: bytes) -> tuple[bytes, bytes]:
    """Return the complete lines of a reply, and the unfinished line that follows them."""
    end = max(body.rfind(b"\n"), body.rfind(b"\r")) + 1
    if body.startswith(b"\xff\xfe"):  # the line end's second byte, in UTF-16
        end += end % 2
    return body[:end], body[end:]
