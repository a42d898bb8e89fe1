"""What passes between the search and the prover, in floats."""
