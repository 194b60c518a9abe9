"""The types that every other folder uses: dates, distributions, a forecast's input and result, and messages."""
