"""The clock and the workers, which every question needs. This package imports only `model`."""
