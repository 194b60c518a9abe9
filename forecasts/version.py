"""The release number, stored with every issued forecast."""

__version__ = "0.3.1"
