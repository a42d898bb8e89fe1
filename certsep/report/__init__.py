"""Certificates in, text, LaTeX, pictures and archives out."""
