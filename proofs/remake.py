"""Remake the gallery: every certificate and the table in README.md. With --check, only verify them."""

import argparse
import sys
from pathlib import Path

import certsep

HERE = Path(__file__).parent
MARK = "<!-- The tables below are written by remake.py. -->"

# Each entry: the built-in, its options, and the figure known from elsewhere.
TWO_PARTIES = [
    *(
        (f"{family}:{d}", {"width": "1e-9"}, f"1/{d + 1}")
        for family in ("isotropic", "werner")
        for d in (2, 3, 4)
    ),
    ("tiles", {"width": "1e-6"}, "≈ 0.8649"),
    ("pyramid", {"width": "1e-6"}, ""),
    ("alpha:4", {"width": "1e-6"}, "≈ 0.809646"),
    ("horodecki2x4:1/4", {"width": "1e-6"}, "≈ 0.971577"),
    ("horodecki3x3:1/4", {"width": "1e-4"}, "≤ 0.937"),
]
CURVE = [(f"horodecki3x3:0.{n}", {"width": "3e-4"}, "≤ 0.946" if n == 5 else "") for n in range(1, 10)]
MANY_PARTIES = [
    ("ghz:3", {"width": "1e-6"}, "1/5; bracketed to 5e-4"),
    ("ghz:4", {"width": "1e-6"}, "1/9; bracketed to 0.32"),
    ("ghz:5", {"width": "1e-6"}, "1/17"),
    ("w:3", {"width": "1e-4"}, "√3/(8 + √3) = 0.1779738764; bracketed to 0.0035"),
    ("w:4", {"width": "1e-3"}, "0.0926100944; bracketed to 0.013"),
    ("dicke:4,2", {"width": "1e-4"}, "3/35; bracketed to 0.012"),
    ("cluster:4", {"width": "1e-6"}, "1/9"),
    ("shifts", {"width": "1e-6"}, ""),
]
GENUINE = [
    (name, {"width": "1e-6", "genuine": True}, known)
    for name, known in [("ghz:3", "3/7"), ("ghz:4", "7/15"), ("cluster:4", "5/13"), ("w:3", "≈ 0.479")]
]
EXTREMES = [
    ("tiles-projector", {"eps": "1e-11", "min": True}, "≈ 0.0284162133"),
    ("pyramid-projector", {"eps": "1e-11", "min": True}, "≈ 0.0379118141"),
    ("shifts-projector", {"eps": "1e-11", "min": True}, "1 − 3√6/8 = 0.0814413465"),
    ("w:3", {"eps": "1e-8"}, "4/9"),
    ("bell", {"eps": "1e-11"}, "1/2"),
]
SECTIONS = [
    ("Thresholds of two parties", "threshold", TWO_PARTIES),
    ("The Horodecki 3x3 curve", "threshold", CURVE),
    ("Thresholds of full separability", "threshold", MANY_PARTIES),
    ("Thresholds of biseparability", "threshold", GENUINE),
    ("Extremes over product states", "bound", EXTREMES),
]


def path_of(question, name, options):
    tags = [question, name, *(flag for flag in ("genuine", "min") if options.get(flag))]
    return HERE / ("-".join(tags).translate(str.maketrans(":/,", "-_-")) + ".cert.json.gz")


def tables(remake):
    lines = []
    for title, question, entries in SECTIONS:
        lines += [
            f"\n## {title}\n",
            "| state or observable | lower | upper | known or published |",
            "|---|---|---|---|",
        ]
        for name, options, known in entries:
            path = path_of(question, name, options)
            if remake:
                getattr(certsep, question)(name, **options).save(path)
            claim = certsep.verify(path, name, workers=2)
            problem = claim.certificate["problem"]
            stated = (
                claim.verdict,
                claim.question,
                problem["separability"]["kind"],
                problem.get("sense") == "min",
            )
            wanted = "bracketed", question, "genuine" if options.get("genuine") else "full", "min" in options
            if stated != wanted or "noise" in problem:
                sys.exit(f"{path.name} does not hold the claim that the table makes")
            sense = "" if question != "bound" else ", minimum" if "min" in options else ", maximum"
            lines.append(
                f"| [`{name}`]({path.name}){sense} | {claim['lower']} | {claim['upper']} | {known} |"
            )
            print("VALID", path.name, flush=True)
    return "\n".join(lines) + "\n"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--check", action="store_true", help="verify the certificates and the table; write nothing"
    )
    check, page = parser.parse_args().check, HERE / "README.md"
    old = page.read_text(encoding="utf-8")
    new = old[: old.index(MARK)] + MARK + "\n" + tables(remake=not check)
    listed = {
        path_of(question, name, options) for _, question, entries in SECTIONS for name, options, _ in entries
    }
    if stray := set(HERE.glob("*.cert.json*")) - listed:
        sys.exit(f"{min(stray).name} is in no table; list it or remove it")
    if check and new != old:
        sys.exit("README.md does not match the certificates; run proofs/remake.py")
    if not check:
        page.write_text(new, encoding="utf-8")


if __name__ == "__main__":
    main()
