"""What the commands share: the terminal, the settings file and the reading flags."""
