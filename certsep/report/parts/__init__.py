"""The rows, counts, cells and terms of a certificate, for any report."""
