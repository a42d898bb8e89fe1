"""Guesses in, certified bounds out. Every printed number is made here."""
