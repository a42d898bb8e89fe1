"""Bytes, text and objects, as named arrays, lines or trees. What they mean is not asked here."""
