"""The ways to prove something of the separable set, each with its cost."""
