"""The panels of `--plot`. Only `certsep.report.plot` imports these, once it has found matplotlib."""
