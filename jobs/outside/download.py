"""Download a URL, within time and size limits. No message repeats the URL, which may hold a key."""

import gzip
import io
import threading
import time
import zlib
from dataclasses import dataclass
from typing import Any

import requests
import urllib3

from forecasts.core.messages import InputError, Message
from forecasts.version import __version__
from jobs.outside.deadline import TooSlow, call_within

# Judgements: limits on one download. The total covers all its tries.
SILENCE_SECONDS = 15.0
TOTAL_SECONDS = 60.0
RETRY_SECONDS = (1.0, 4.0)
MAX_BYTES = 20 * 2**20

HEADERS = {"User-Agent": f"runcast/{__version__}", "Accept-Encoding": "gzip"}
TOO_SLOW = Message("The URL did not answer in time.")
CUT_SHORT = Message("The URL's reply was cut short or garbled, so none of it was used.")


class Outage(InputError):
    """A failure that may be temporary, so the download is tried again."""


@dataclass(frozen=True)
class Reply:
    """A downloaded body. `end_is_marked` is true if a length, a last chunk or a checksum shows that it is complete."""

    body: bytes
    end_is_marked: bool


def download(url: str, stopping: threading.Event | None = None) -> Reply:
    try:
        return call_within(TOTAL_SECONDS, lambda: _with_retries(url), stopping)
    except TooSlow:
        raise Outage(TOO_SLOW) from None


def _with_retries(url: str) -> Reply:
    for pause in RETRY_SECONDS:
        try:
            return _once(url)
        except Outage:
            time.sleep(pause)
    return _once(url)


def _once(url: str) -> Reply:
    try:
        hooks = {"response": _skip_body_of_redirect}
        with requests.get(url, timeout=SILENCE_SECONDS, stream=True, headers=HEADERS, hooks=hooks) as response:
            return _read(response)
    except InputError:
        raise
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise Outage(TOO_SLOW) from None
    except (urllib3.exceptions.ProtocolError, EOFError, gzip.BadGzipFile, zlib.error):
        raise Outage(CUT_SHORT) from None
    except Exception as error:  # a malformed reply can raise anything, and the error's text may quote the URL
        raise Outage(Message("The URL could not be read ({cause}).", cause=type(error).__name__)) from None


def _skip_body_of_redirect(response: requests.Response, **_: Any) -> None:
    """Close a redirect without reading its body, which requests would read with no size limit."""
    if response.is_redirect:
        response.close()


def _read(response: requests.Response) -> Reply:
    if (status := response.status_code) not in (200, 202, 204):  # a monitor may answer the heartbeat with any of these
        text = Message("The URL answered with HTTP status {status}.", status=status)
        raise Outage(text) if status >= 500 or status in (408, 429) else InputError(text)
    raw, body = response.raw, b""
    end_is_marked = bool(raw.chunked) or raw.length_remaining is not None
    while chunk := raw.read(2**20, decode_content=False):
        body = _within_limit(body + chunk)
    for encoding in reversed(response.headers.get("Content-Encoding", "").lower().split(",")):
        if unpack := UNPACKERS.get(encoding.strip()):  # by hand, as urllib3 does not notice a stream that stops early
            body, end_is_marked = _within_limit(unpack(body)), True
    return Reply(body, end_is_marked)


def _within_limit(body: bytes) -> bytes:
    if len(body) > MAX_BYTES:
        raise InputError(
            Message("The URL sent more than {size:,} bytes, which is the most that runcast accepts.", size=MAX_BYTES)
        )
    return body


def _gunzip(packed: bytes) -> bytes:
    return gzip.GzipFile(fileobj=io.BytesIO(packed)).read(MAX_BYTES + 1)


def _inflate(packed: bytes) -> bytes:
    has_header = int.from_bytes(packed[:2]) % 31 == 0 and int.from_bytes(packed[:1]) % 16 == 8  # RFC 1950
    stream = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
    body = _within_limit(stream.decompress(packed, MAX_BYTES + 1))
    if not stream.eof:
        raise EOFError
    return body


UNPACKERS = {"gzip": _gunzip, "x-gzip": _gunzip, "deflate": _inflate}
