"""The interfaces that people use: the HTTP API, the pages and the command line."""

__all__: list[str] = []
