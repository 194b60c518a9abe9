"""The forms that edit the settings. A browser can change only the keys that have a field here."""
