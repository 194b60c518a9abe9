"""The SQLite store: one module for each kind of record. Each function takes the open database first."""
