"""A state, an observable or a channel."""
