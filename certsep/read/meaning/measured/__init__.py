"""Measured expectation values, row by row. docs/tables.md gives the forms."""
