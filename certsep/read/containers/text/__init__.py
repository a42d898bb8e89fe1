"""Matrices and kets as people type them and programs print them."""
