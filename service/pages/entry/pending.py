"""Uploaded files, kept in memory until they are confirmed."""

import secrets
import threading
from collections import OrderedDict
from dataclasses import dataclass, replace

from flask import current_app
from werkzeug.exceptions import NotFound

from forecasts.core.messages import Message
from service.web.limits import MAX_UPLOAD_BYTES

MOST_FILES, MOST_BYTES = 100, 5 * MAX_UPLOAD_BYTES


@dataclass(frozen=True)
class Upload:
    """An uploaded file. `stock` is empty for a new river's file, and `became` is that river's id once it is added."""

    stock: str
    holder: str
    name: str
    data: bytes
    became: str | None = None


class PendingUploads:
    """The files that are waiting to be confirmed. When there are too many, the oldest are dropped."""

    def __init__(self) -> None:
        self._files: OrderedDict[str, Upload] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, upload: Upload) -> str:
        key = secrets.token_urlsafe(16)
        with self._lock:
            self._files[key] = upload
            while len(self._files) > MOST_FILES or sum(len(file.data) for file in self._files.values()) > MOST_BYTES:
                self._files.popitem(last=False)
        return key

    def find(self, key: str, stock: str, holder: str) -> Upload:
        upload = self._files.get(key)
        if upload is None or (upload.stock, upload.holder) != (stock, holder):
            raise NotFound(Message("That file is no longer waiting to be confirmed. Upload it again."))
        return upload

    def settle(self, key: str, became: str) -> None:
        with self._lock:
            if key in self._files:
                self._files[key] = replace(self._files[key], data=b"", became=became)


def pending_uploads() -> PendingUploads:
    return current_app.extensions["runcast.uploads"]
