"""From entries to a Hermitian centre, and the ball around it that a claim must cover."""
