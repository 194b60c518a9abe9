"""`runcast.toml`, validated once into frozen types."""

from jobs.settings.load import load_settings
from jobs.settings.types import Settings, SiteSettings, Stock, Targets

__all__ = ["Settings", "SiteSettings", "Stock", "Targets", "load_settings"]
