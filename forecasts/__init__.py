"""Statistics only: arrays and frames in, values out. Names load on first use, so that importing this is quick."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from forecasts.backtest import Backtest
    from forecasts.calendar import Window
    from forecasts.distribution import Distribution
    from forecasts.engine import forecast
    from forecasts.evidence import Evidence, Options, Site
    from forecasts.messages import InputError, NotEnoughData
    from forecasts.result import Forecast

__all__ = [
    "Backtest",
    "Distribution",
    "Evidence",
    "Forecast",
    "InputError",
    "NotEnoughData",
    "Options",
    "Site",
    "Window",
    "forecast",
]

_MODULES = {
    "Backtest": "backtest",
    "Distribution": "distribution",
    "Evidence": "evidence",
    "Forecast": "result",
    "InputError": "messages",
    "NotEnoughData": "messages",
    "Options": "evidence",
    "Site": "evidence",
    "Window": "calendar",
    "forecast": "engine",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
