"""File formats. Each reader lists all that a file holds, and chooses nothing."""
