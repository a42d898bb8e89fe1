"""Witnesses that need no semidefinite program."""
