"""Exact matrices, parties, problems, proofs and certificates."""
