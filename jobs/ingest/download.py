"""Fetch a URL within limits of time and size. No message repeats the URL, which may hold a key."""

import time

import requests
import urllib3

from forecasts.core.messages import InputError, Message
from forecasts.version import __version__

# Judgements: limits on one download.
SILENCE_SECONDS = 15.0
TOTAL_SECONDS = 60.0
RETRY_SECONDS = (1.0, 4.0)
MAX_BYTES = 20 * 2**20


class Outage(InputError):
    """A failure that may pass."""


def download(url: str) -> bytes:
    for pause in RETRY_SECONDS:
        try:
            return _once(url)
        except Outage:
            time.sleep(pause)
    return _once(url)


def _once(url: str) -> bytes:
    deadline, body = time.monotonic() + TOTAL_SECONDS, bytearray()
    try:
        with requests.get(
            url, timeout=SILENCE_SECONDS, stream=True, headers={"User-Agent": f"runcast/{__version__}"}
        ) as reply:
            if reply.status_code != 200:
                passing = reply.status_code >= 500 or reply.status_code in (408, 429)
                text = Message("The site's URL answered with HTTP status {status}.", status=reply.status_code)
                raise Outage(text) if passing else InputError(text)
            while chunk := reply.raw.read1(2**16, decode_content=True):  # returns what has come, so a drip is timed
                body += chunk
                if len(body) > MAX_BYTES:
                    raise InputError(Message("The site's URL sent more than {size:,} bytes.", size=MAX_BYTES))
                if time.monotonic() > deadline:
                    raise Outage(Message("The site's URL did not answer in time."))
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise Outage(Message("The site's URL did not answer in time.")) from None
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise Outage(Message("The site's URL could not be read ({cause}).", cause=type(error).__name__)) from None
    return bytes(body)
