"""How much a request may carry."""

MAX_UPLOAD_BYTES = 20 * 10**6
# The server refuses a larger body at its headers. A smaller one is taken in, so that its sender hears why not.
MAX_BODY_BYTES = 64 * 10**6
