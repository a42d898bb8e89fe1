"""Plot how much white noise the α-states withstand, with both ends of each bar proved. Needs matplotlib."""

from fractions import Fraction

from matplotlib.figure import Figure

import certsep

alphas = [Fraction(n, 4) for n in range(11, 21)]
results = [certsep.threshold(certsep.states.alpha(alpha), width=1e-3) for alpha in alphas]
for alpha, result in zip(alphas, results):
    claim = result.certificate["claim"]
    print(f"alpha = {float(alpha):.2f}: {result.verdict}, V* in [{claim['lower']}, {claim['upper']}]")

figure = Figure(figsize=(4.5, 3.2), layout="constrained")
axes = figure.subplots()
x = [float(alpha) for alpha in alphas]
axes.plot(x, [float(result.upper) for result in results], "v", label="proved entangled above")
axes.plot(x, [float(result.lower) for result in results], "^-", label="proved separable below")
axes.set(xlabel="α", ylabel="visibility V")
axes.legend()
figure.savefig("threshold_curve.png", dpi=200)
