"""What every other folder speaks in: dates, distributions, a forecast's input and result, and messages."""
