"""Everything that touches the outside world: settings, files, the store, alerts and the scheduler.

This package is not a public interface.
"""

__all__: list[str] = []
