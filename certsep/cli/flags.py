"""The flags that several commands share."""

from argparse import ArgumentParser

STATE = (
    "a matrix or ket in a file, - for standard input, Dirac notation, or a built-in name such as "
    "bell, tiles, horodecki3x3:1/4, alpha:3.5, werner:3, ghz:4, w:3 or smolin"
)


def no_limit(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--no-limit", action="store_true", help="check even if that takes very long or much memory"
    )


def family(parser: ArgumentParser) -> None:
    parser.add_argument("--over", metavar="p=0:1", action="append", help="a parameter's range; one or two")
    parser.add_argument("--mix", metavar="STATE", nargs="+", help="the mixtures of two or three states")


def columns(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--columns", metavar="ROLE=NAME,...", help="what the table's columns mean; others are ignored"
    )


def channel(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--channel",
        choices=("choi", "kraus", "superoperator", "ptm"),
        help="the input is a channel in this form; separable then means that it breaks entanglement",
    )


def bit_order(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--bit-order",
        choices=("left", "right"),
        help="the end of a bit string that is party A; Qiskit's is right",
    )


def apparatus(parser: ArgumentParser) -> None:
    parser.add_argument("--efficiencies", metavar="FILE", help="of the detectors, from your calibration")
    parser.add_argument(
        "--settings", metavar="LIST", help="what random settings were drawn from, such as XX,ZZ or all"
    )


def method(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=("auto", "paper"),
        default="auto",
        help="paper: the cutting planes and boxes of Ioannou et al., and nothing else",
    )


def no_shortcuts(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--no-shortcuts", action="store_true", help="skip the quick tests, and prove by boxes"
    )


def matrix(parser: ArgumentParser, each: bool = True, keep: bool = True) -> None:
    add = parser.add_argument_group("reading the matrix").add_argument
    add("--radius", metavar="R", help="your error bar on the matrix, in the Frobenius norm")
    add("--imag", metavar="FILE", help="the imaginary part, if it is in a file of its own")
    add("--errors", metavar="FILE", help="the half-width of each entry, if in a file of its own")
    add("--variable", metavar="NAME", help="which array, in a file that holds several")
    add("--index", metavar="N", type=int, help="which matrix of a stack, counted from 0")
    if each:
        add("--each", action="store_true", help="every matrix of a stack; -o is then a folder")
    if keep:
        add("--keep", metavar="BC", help="trace out the other parties first")


def workers(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("past one core").add_argument
    add("--workers", metavar="N", type=int, default=1, help="processes to use (default 1)")
    add("--scheduler", metavar="ADDRESS", help="use the Dask cluster at this address")


def parties(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--dims", help="the parties' dimensions, such as 3x3 or 2x2x2, leftmost Kronecker factor first")
    add("--partition", help="separable across these groups of parties, such as 'AB|C'")
    add("--genuine", action="store_true", help="separable means biseparable: test genuine entanglement")
    add(
        "--k-separable",
        metavar="K",
        type=int,
        help="separable means a mixture of products of K groups or more",
    )
    add(
        "--depth", metavar="K", type=int, help="separable means that at most K parties are entangled together"
    )


def question(parser: ArgumentParser) -> None:
    parties(parser)
    add = parser.add_argument
    add("--schmidt", metavar="K", type=int, help="separable means a Schmidt number of at most K")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="the certificate (default: NAME-HASH.cert.json); .gz compresses",
    )
    add("--json", action="store_true", help="print one JSON object")
    add("--time-limit", metavar="SECONDS", default="600", help="then answer undecided (default 600)")
    add("--seed", metavar="N", type=int, default=0, help="of the random starts (default 0)")
    add("--prover", choices=("auto", "boxes", "squares"), default="auto", help="how bounds are proved")
    add("--checkpoint", metavar="FILE", help="save the work as it goes, and resume from it")
    add("-v", "--verbose", action="store_true", help="show each iteration, and which rule fired")
