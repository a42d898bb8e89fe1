import math
from fractions import Fraction

import numpy as np
import pytest
from certified import with_known_maximum

from certsep.model.exact import Operator
from certsep.model.proofs import WitnessBound
from certsep.model.separability import Separability
from certsep.prove.jobs import BoundJob
from certsep.questions.bound import Bound
from certsep.runtime.clock import Clock
from certsep.runtime.workers import Workers
from certsep.strategies.bound.boxes import Refuted
from certsep.strategies.bound.oracle import prove_claim
from certsep.strategies.run import Run


def test_a_false_claim_is_refuted_by_a_product_state():
    operator, maximum = with_known_maximum((3, 3), 0)
    separability = Separability.of((3, 3))
    job = BoundJob(separability, WitnessBound(operator, Fraction(maximum - 1e-6)), Fraction(maximum - 1e-3))
    with pytest.raises(Refuted) as refutation:
        question = Bound(Operator(operator, (3, 3)), False, Fraction(1, 10**9), separability)
        prove_claim(job, question, Run(Clock(math.inf), np.random.default_rng(0), Workers()))
    assert refutation.value.products.values(operator.to_complex())[0] == pytest.approx(maximum)
