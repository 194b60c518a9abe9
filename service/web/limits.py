"""The size limits of a request."""

MAX_UPLOAD_BYTES = 20 * 10**6
# The server refuses a larger body without reading it. A smaller one is read, so that its sender gets the reason.
MAX_BODY_BYTES = 64 * 10**6
