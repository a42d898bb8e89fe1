"""Mixtures of product states that come close to a target."""
