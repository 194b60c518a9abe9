"""Accuracy and speed benchmarks; run each as python -m benchmarks.NAME."""

__all__: list[str] = []
