"""Statistics only: arrays and frames in, values out. Names load on first use, so that importing this is quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from forecasts.backtest import Backtest
    from forecasts.core.calendar import Window
    from forecasts.core.distribution import Distribution
    from forecasts.core.evidence import Efficiency, Evidence, Neighbour, Options, Site
    from forecasts.core.messages import InputError, NotEnoughData
    from forecasts.core.result import Forecast
    from forecasts.engine import forecast

__all__ = [
    "Backtest",
    "Distribution",
    "Efficiency",
    "Evidence",
    "Forecast",
    "InputError",
    "Neighbour",
    "NotEnoughData",
    "Options",
    "Site",
    "Window",
    "forecast",
]

_MODULES = {
    "Backtest": "backtest",
    "Distribution": "core.distribution",
    "Efficiency": "core.evidence",
    "Evidence": "core.evidence",
    "Forecast": "core.result",
    "InputError": "core.messages",
    "Neighbour": "core.evidence",
    "NotEnoughData": "core.messages",
    "Options": "core.evidence",
    "Site": "core.evidence",
    "Window": "core.calendar",
    "forecast": "engine",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
