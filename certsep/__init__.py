"""Prove that a quantum state is entangled or separable."""
