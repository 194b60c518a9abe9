"""Answer a repeated question from memory, before its arguments are even parsed, and with an ETag."""

import hashlib
from collections.abc import Callable
from functools import wraps

from flask import Response, request

from service.web.access import stock_for
from service.web.context import service


def polled(view: Callable[..., Response]) -> Callable[..., Response]:
    """Cache a view whose answer depends only on its address, its stock's revision and the day."""

    @wraps(view)
    def answer(stock_id: str) -> Response:
        stock, app = stock_for(stock_id), service()
        key = (view, request.query_string)
        return _tagged(*app.cache.get(app.project, stock, key, lambda: _parts(view(stock=stock))))

    return answer


def with_etag(response: Response) -> Response:
    """Add an ETag to an answer that is not cached, or reply 304 if the client already has it."""
    return _tagged(*_parts(response))


def _parts(response: Response) -> tuple[bytes, str, str]:
    body = response.get_data()
    return body, hashlib.sha256(body).hexdigest()[:32], response.content_type


def _tagged(body: bytes, tag: str, content_type: str) -> Response:
    headers = {"ETag": f'"{tag}"', "Cache-Control": "private, no-cache"}
    if "HTTP_IF_NONE_MATCH" in request.environ and request.if_none_match.contains_weak(tag):
        return Response(status=304, headers=headers)
    return Response(body, headers=headers, content_type=content_type)
