"""`runcast.toml`, validated once into frozen types: one file for each of its tables, and one field for each key."""

from jobs.settings.service import Settings, load_settings, parse_settings
from jobs.settings.site import SiteSettings
from jobs.settings.stock import Stock

__all__ = ["Settings", "SiteSettings", "Stock", "load_settings", "parse_settings"]
