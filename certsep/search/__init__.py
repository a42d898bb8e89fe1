"""Guesses, in floats. Nothing here is trusted, and this package imports only `model` and `runtime`."""
