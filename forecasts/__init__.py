"""Statistics only: arrays and frames in, values out."""

__all__: list[str] = []
