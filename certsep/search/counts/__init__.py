"""The likelihood of raw counts, and the states that make it greatest."""
