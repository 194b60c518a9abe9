"""The demo: published annual figures, with weekly counts simulated to match them."""

from jobs.demo.build import build_demo

__all__ = ["build_demo"]
