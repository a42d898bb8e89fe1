"""Refuse a family that has a pole, a negative root or no positive trace somewhere in its range."""

from certsep.model.errors import InputError
from certsep.model.parametric.cells import Cell, Point, ranges_of, spell_point, values_at
from certsep.model.parametric.intervals import Interval, NotEnclosed
from certsep.model.wording import option
from certsep.questions.sweep import Sweep
from certsep.strategies.run import Run

MAX_BOXES = 600  # then the search gives up, and any cell that cannot be enclosed stays undecided
DEEPEST = 40  # halvings of each axis: a fault that a box this small still shows is taken to be real
ZERO_TRACE = "a trace that is not positive"


def require_defined(question: Sweep, run: Run) -> None:
    pending = [Cell.whole(question.family)]
    for _ in range(MAX_BOXES):
        if not pending or run.clock.expired:
            return
        cell = pending.pop()
        if not cell.share or not (fault := _fault(question, ranges_of(question.family, cell))):
            continue
        for point in (*cell.corners, cell.centre):
            if certain := _fault(question, list(map(Interval.of, values_at(question.family, point)))):
                raise _refusal(question, certain, "at", point)
        axis = len(cell.path) % len(cell.sides)
        if len(cell.path) < DEEPEST * len(cell.sides):
            pending += cell.halves(axis)
        elif "root" not in fault:  # a root may touch 0, which no enclosure can tell from crossing it
            raise _refusal(question, fault, "near", cell.centre)


def _fault(question: Sweep, box: list[Interval]) -> str:
    try:
        return ZERO_TRACE * (question.encloser.program.values(box)[question.encloser.trace].low <= 0)
    except NotEnclosed as reason:
        return str(reason)


def _refusal(question: Sweep, fault: str, where: str, point: Point) -> InputError:
    place = spell_point(question.family, point)
    return InputError(
        f"the family has {fault} {where} {place}; correct it, or narrow the range in {option('over')}"
    )
