"""Floating-point guesses. Nothing here is trusted: a bug costs time, never a wrong answer."""
