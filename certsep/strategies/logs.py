"""What `-v` says of proved bounds. They are rounded outward."""

from fractions import Fraction

from certsep.model.rationals import round_down, round_up, spell
from certsep.questions.distance import DistanceQuestion
from certsep.runtime.clock import Clock

LOGGED_DIGITS = 12


def log_rule_two(question: DistanceQuestion, clock: Clock) -> None:
    if question.witness:
        bound = spell(round_up(question.witness.bound, LOGGED_DIGITS))
        value = spell(round_down(question.value(question.witness) or Fraction(0), LOGGED_DIGITS))
        clock.log(f"rule (ii) fires: tr(Aσ) ≤ {bound} and tr(Aρ) ≥ {value}, proved")
