"""What people touch: the HTTP API, the pages and the command line."""

__all__: list[str] = []
