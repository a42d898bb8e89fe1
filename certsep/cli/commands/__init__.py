"""A file for each command: its `PURPOSE`, its `EXAMPLES` and `add_flags`. Nothing heavy is imported at once.

A question's flags go to its function in `certsep`, by name. One that needs more gives `ask` too.
"""
