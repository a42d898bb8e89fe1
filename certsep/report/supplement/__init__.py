"""The bundle that goes with a paper."""
