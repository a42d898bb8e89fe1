"""A guess in, a proof or None out. This package imports only `model` and `runtime`."""
