"""The strategy for `sweep`: decide the open cells' corners, settle what that allows, and halve the rest."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from certsep.model.exact import Exact
from certsep.model.parametric.cells import MAX_CELLS, MAX_HALVINGS, Cell, Point, spell_point
from certsep.model.parametric.intervals import NotEnclosed
from certsep.prove.enclosures import Corner
from certsep.questions.decide import Decide
from certsep.questions.sweep import Sweep
from certsep.strategies.run import Abandoned, Run, Strategy
from certsep.strategies.sweep.findings import ROUNDING, Findings, is_on_boundary, negative_vector
from certsep.strategies.sweep.probes import Probe, examine

FIRST_SECONDS = 1.5  # for a probe in 3x3, since a corner may lie on the very boundary; a retry gets
RETRY_GROWTH = 4  # this many times more
SPARSE = 4  # one corner in so many is decided first, as its witness or its mixture may serve the others
OVERSHOOT = 3  # times the excess over the width is halved in a round, since halving settles under half
HOPELESS_SHARE = Fraction(1, 64)  # a cell this small whose corners are all on the boundary is left alone
STATE_BITS = 60  # of a corner with irrational entries
LONGEST_EXACT_BITS = 200  # of the denominator of one that is decided as it is
SEEDS = 2**32


def refinement(plan: Sequence[Strategy[Decide]], question: Sweep, run: Run) -> None:
    """`plan` decides one member."""
    _Refinement(plan, question, run).refine()


class _Refinement:
    def __init__(self, plan: Sequence[Strategy[Decide]], question: Sweep, run: Run) -> None:
        self.plan, self.question, self.run = plan, question, run
        self.findings, self.settings = (
            Findings(question),
            (run.prover, run.shortcuts, int(run.rng.integers(SEEDS))),
        )
        self.first_seconds = FIRST_SECONDS * max(1, question.separability.dimension / 9) ** 2
        self.allowed: dict[Point, float] = {}  # the seconds that each point's last probe had
        self.unfinished: set[Point] = set()  # those that needed more
        self.sides: dict[Point, str] = {}  # a side, once found, stays

    def refine(self) -> None:
        question, cells = self.question, list(self.question.open)
        self.findings.update()
        while True:
            self._settle(cells)
            points = sorted({point for cell in cells if cell in question.open for point in cell.corners})
            for chosen in (points[::SPARSE], points):
                self._probe(
                    [point for point in chosen if point not in self.allowed and self._side(point) == ""]
                )
            self._settle(list(question.open))
            self._probe(
                [cell.centre for cell in cells if cell in question.open and self._needs_witness(cell)]
            )
            self._settle(list(question.open))
            if question.settled or not (largest := self._largest()):
                return
            stalled = {point for cell in largest if self._is_stalled(cell) for point in cell.corners}
            self._probe(sorted(stalled & self.unfinished))
            cells = self._split(largest)

    def _split(self, cells: Sequence[Cell]) -> list[Cell]:
        axes = {cell: self._axis(cell) for cell in cells}
        halves = [half for cell, axis in axes.items() for half in cell.halves(axis) if half.share]
        self.question.encloser.prepare(halves, self.run.workers)
        return [half for cell, axis in axes.items() for half in self.question.split(cell, axis)]

    def _corner(self, point: Point) -> Corner | None:
        try:
            corner = self.question.encloser.corner(point)
        except NotEnclosed:
            return None
        return corner if corner.trace > 0 else None

    def _side(self, point: Point) -> str:
        if not self.sides.get(point):
            corner = self._corner(point)
            self.sides[point] = self.findings.side(corner) if corner else "undefined"
        return self.sides[point]

    def _sides(self, cell: Cell) -> set[str]:
        return set(map(self._side, cell.corners))

    def _needs_witness(self, cell: Cell) -> bool:
        """The corners have witnesses, but perhaps none in common."""
        enclosure = self.question.open[cell]
        if not enclosure or cell.centre in self.allowed or self._sides(cell) != {"entangled"}:
            return False
        return not self.findings.witnesses_for(enclosure) and self._side(cell.centre) in ("", "entangled")

    def _is_stalled(self, cell: Cell) -> bool:
        """Over half of the corners ran out of time, so the cell is not just touching the boundary."""
        slow = [point for point in cell.corners if point in self.unfinished and not self._side(point)]
        return 2 * len(slow) > len(cell.corners)

    def _is_hopeless(self, cell: Cell) -> bool:
        """No corner has any room, although all were decided."""
        enclosure = self.question.open[cell]
        if cell.share > HOPELESS_SHARE or not enclosure or self.unfinished & set(cell.corners):
            return False
        radius = float(self.question.family.radius) + ROUNDING
        return self._sides(cell) <= {"", "separable"} and all(
            self.findings.rooms(corner).max(initial=0) <= radius for corner in enclosure.corners
        )

    def _settle(self, cells: Sequence[Cell]) -> None:
        question, findings = self.question, self.findings
        for cell in cells:
            self.run.clock.check()
            if not (enclosure := question.open.get(cell)):
                continue
            if (mixtures := findings.mixtures_for(enclosure)) and question.offer_covered(cell, mixtures):
                continue
            if (vector := negative_vector(enclosure)) is not None and question.offer_unphysical(cell, vector):
                continue
            for witness in findings.witnesses_for(enclosure):
                if question.offer_detected(cell, witness, is_on_boundary(enclosure)):
                    break
        self.run.clock.stage = f"{float(1 - question.upper + question.lower):.1%} settled"

    def _largest(self) -> list[Cell]:
        """The open cells to halve next."""
        question = self.question
        hopeful = [
            cell for cell in question.open if len(cell.path) < MAX_HALVINGS and not self._is_hopeless(cell)
        ]
        hopeful.sort(key=lambda cell: (-cell.share, cell.path))
        width, excess = question.goals["width"], question.upper - question.lower - question.goals["width"]
        if sum(cell.share for cell in hopeful) < min(excess, width):
            return []
        chosen, total = [], Fraction(0)
        for cell in hopeful:
            if total > OVERSHOOT * excess or 2 * cell.share <= hopeful[0].share:
                break
            chosen.append(cell)
            total += cell.share
        if len(question.open) + len(question.done) + len(chosen) > MAX_CELLS:
            raise Abandoned(f"The limit of {MAX_CELLS:,} cells was reached; the map so far is certified.")
        return chosen

    def _axis(self, cell: Cell) -> int:
        """The longest of the axes along which the corners' sides change, or of all."""
        axes, sides = range(len(cell.sides)), {point: self._side(point) for point in cell.corners}
        steps = [[x != y for x, y in zip(p, q)] for p in sides for q in sides if sides[p] != sides[q]]
        changing = sorted({step.index(True) for step in steps if sum(step) == 1})
        enclosure = self.question.open[cell]
        is_plain = bool(enclosure and len(enclosure.corners) == 2 ** len(axes))
        return max(changing if changing and is_plain else axes, key=lambda axis: cell.sides[axis].width)

    def _probes(self, points: Sequence[Point]) -> Iterator[Probe]:
        """Each starts from a mixture that was there before any of them, however many workers run."""
        clock, earlier = self.run.clock, len(self.question.mixtures)
        for point in points:
            corner = self.question.encloser.corner(point)
            start = self.findings.neighbour(corner, earlier)
            self.allowed[point] = (
                RETRY_GROWTH * self.allowed[point] if point in self.allowed else self.first_seconds
            )
            seconds = min(self.allowed[point], clock.limit - clock.seconds)
            state, radius = _state_at(corner)
            radius += self.question.family.radius
            yield Probe(self.plan, state, radius, self.question.separability, start, seconds, self.settings)

    def _probe(self, points: Sequence[Point]) -> None:
        question, clock = self.question, self.run.clock
        for point, finding in zip(points, self.run.workers.map(examine, self._probes(points))):
            if finding.witness:
                question.offer_witness(finding.witness)
            if finding.cover:
                question.mixtures.append(finding.cover)
            (self.unfinished.add if finding.out_of_time else self.unfinished.discard)(point)
            clock.oracle_calls, clock.boxes = (
                clock.oracle_calls + finding.oracle_calls,
                clock.boxes + finding.boxes,
            )
            self.findings.update()
            clock.log(f"{spell_point(question.family, point)}: {self._side(point) or 'undecided'}")
            if clock.expired:
                break
            clock.tick()
        clock.check()


def _state_at(corner: Corner) -> tuple[Exact, Fraction]:
    """The normalised matrix in short numbers, and a radius that holds the true one."""
    state = (corner.matrix * (1 / corner.trace)).reduced()
    if not corner.error and state.denominator.bit_length() <= LONGEST_EXACT_BITS:
        return state, Fraction(0)
    short = Exact.rounded(corner.floats, STATE_BITS).hermitian_part()
    return short * (1 / short.trace()), Fraction(ROUNDING / 4)
