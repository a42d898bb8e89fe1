"""The lower end of a threshold with white noise, from one mixture that follows the estimate of V."""

from certsep.model.floats.guesses import FloatMixture
from certsep.questions.threshold import Threshold
from certsep.runtime.work import Work
from certsep.search.mixtures.nearest import NearestMixture, gap_of_at_least
from certsep.search.targets import Target, unflatten
from certsep.strategies.distance.decomposition import phases_for
from certsep.strategies.run import Run
from certsep.strategies.threshold.float_line import FloatLine

RETREAT = 0.15  # of the width below the estimate is aimed at, since descent is slow on the very boundary
DILUTION = 0.4  # of the width, is the further fall in V that pays for the mixture's miss
IN_THE_WAY = 0.5  # of the distance, is a gap that shows the target to be outside
MAX_ROUNDS = 60  # the estimate gains a digit every few rounds
CLOSER = (1 / 4, 1 / 16)  # of the width, stand in for it when the squares need the room


def rising_mixture(question: Threshold, run: Run) -> Work[None]:
    if question.noise.white:
        yield from _Ascent(FloatLine(question), float(question.upper), run).climb(1)


def closer_mixture(question: Threshold, run: Run) -> Work[None]:
    """Go on from the mixture in hand, to leave more of the width to the upper end."""
    if question.noise.white and question.mixture.terms:
        floats = FloatLine(question)
        ascent = _Ascent(floats, min(float(question.upper), float(question.lower) + floats.width), run)
        ascent.start_from(FloatMixture.of(question.mixture))
        for share in CLOSER:
            yield from ascent.climb(share)


class _Ascent:
    """`estimate` is the least visibility at which a witness was seen to vanish."""

    def __init__(self, floats: FloatLine, estimate: float, run: Run) -> None:
        self.floats, self.estimate, self.run = floats, estimate, run
        self._nearest: NearestMixture | None = None

    def start_from(self, mixture: FloatMixture) -> None:
        target = Target.of_state(self.floats.line.at(self.estimate))
        self._nearest = NearestMixture(target, mixture, self.run.rng, self.run.clock)

    def climb(self, share: float) -> Work[None]:
        """Raise the lower end to within this share of the width of the estimate."""
        floats, clock, room = self.floats, self.run.clock, share * self.floats.width
        for _ in range(MAX_ROUNDS):
            visibility = self.estimate - RETREAT * room
            if visibility <= floats.question.lower:
                return
            nearest = self._aimed_at(visibility)
            close = DILUTION * room / visibility / floats.dilution
            try:
                obstacle = yield from nearest.approach(close, gap_of_at_least(IN_THE_WAY))
            finally:
                floats.offer_diluted(nearest.mixture.normalised(), visibility)
            if obstacle is None or obstacle.gap <= 0:
                return
            tangent = floats.line.tangent(unflatten(obstacle.coefficients), obstacle.maxima)
            self.estimate = min(visibility, tangent.crossing())
            clock.log(f"a witness vanishes near V = {self.estimate:.12g}")
            yield 0

    def _aimed_at(self, visibility: float) -> NearestMixture:
        floats, run = self.floats, self.run
        target, run.clock.stage = (
            Target.of_state(floats.line.at(visibility)),
            f"decomposing at V = {visibility:.9g}",
        )
        self._nearest = self._nearest or NearestMixture.from_random_start(
            target, floats.question.separability, phases_for(floats.symmetry, run), run.rng, run.clock
        )
        self._nearest.target = target
        return self._nearest
