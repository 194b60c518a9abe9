"""Whatever touches the outside: settings, files, the store, alerts and the scheduler. Not a public interface."""

__all__: list[str] = []
