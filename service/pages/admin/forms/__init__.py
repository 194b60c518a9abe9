"""Forms over the settings as they are written. Only a key that has a field here can be changed from a browser."""
