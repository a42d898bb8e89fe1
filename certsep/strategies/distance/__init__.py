"""The strategies for `decide` and `measured`, which ask for a distance from the separable states."""
