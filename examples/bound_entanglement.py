"""Prove that a state with a positive partial transpose is entangled, and check the proof."""

import numpy as np

import certsep

rho = np.asarray(certsep.states.tiles())  # any NumPy array will do
transposed = rho.reshape(3, 3, 3, 3).swapaxes(1, 3).reshape(9, 9)
print(f"least eigenvalue of the partial transpose: {np.linalg.eigvalsh(transposed)[0]:.1e}")

result = certsep.decide(rho, dims=(3, 3))
print(result)

witness = result.witness
print(f"tr(A rho) is about {np.trace(witness.operator @ rho).real:.4f}")
print(f"no separable state exceeds {witness.bound}")

result.save("tiles.cert.json")
print("the checker confirms:", certsep.verify("tiles.cert.json").verdict)
