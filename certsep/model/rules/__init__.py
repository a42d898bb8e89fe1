"""The structure of those rules of the format that both the search and the prover must know."""
