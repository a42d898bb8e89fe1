"""From a lab's table to a certificate, row by row, with advice on what to measure next."""

import csv
from pathlib import Path

import certsep

lines = Path(__file__).with_name("lab.csv").read_text().splitlines()
experiment = certsep.Experiment(dims=(2, 2))
for row in csv.DictReader(lines[1:]):
    experiment.add(row["observable"], row["value"], error=row["error"])
    result = experiment.decide()
    print(f"after {row['observable']}: {result.verdict}")
    if result.verdict == "entangled":
        break
    print(" ", experiment.suggest("bell"))

print(result)
result.save("lab.cert.json")
print("the checker confirms:", certsep.verify("lab.cert.json").verdict)
