"""What every step of the reader shares: options, sheets, tables, header words, numbers and the log."""
