"""The noisy GHZ state loses genuine entanglement first, and all entanglement later."""

import certsep

ghz = certsep.states.ghz(3)
for visibility in ("0.5", "0.3", "0.15"):
    full = certsep.decide(ghz, visibility=visibility)
    cut = certsep.decide(ghz, visibility=visibility, partition="AB|C")
    genuine = certsep.decide(ghz, visibility=visibility, genuine=True)
    print(f"V = {visibility}: A|B|C {full.verdict}, AB|C {cut.verdict}, over all cuts {genuine.verdict}")

print(certsep.threshold(ghz, genuine=True, width=1e-6))
