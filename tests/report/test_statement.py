import subprocess
import sys
from fractions import Fraction
from html.parser import HTMLParser

import pytest
from report.specimens import HOSTILE, NAMES, holds, read_inequality, specimen, summed

from certsep.report.text.html import html
from certsep.report.text.statement import statement


@pytest.mark.parametrize("name", NAMES)
def test_a_few_printable_lines_that_start_with_the_verdict(name):
    certificate = specimen(name)
    lines = statement(certificate).split("\n")
    assert lines[0].startswith(certificate["claim"]["verdict"] + ": ")
    assert len(lines) <= 8 and all(line.isprintable() and len(line) < 200 for line in lines)
    lower, upper = certificate["claim"]["lower"], certificate["claim"]["upper"]
    assert len(lower + upper) > 100 or f"[{lower}, {upper}]" in "".join(lines)


@pytest.mark.parametrize(
    ("name", "present", "absent"),
    [
        ("ball", "every state within radius 0.01", "may"),
        ("near", "below delta = 0.3 plus the radius, 0.5", "is separable"),
        ("undecided", "Still proved", "entangled"),
        ("minimum", "<O> below", "maximum"),
        ("complex", "<O> above", "minimum"),
        ("genuine", "genuinely multipartite entangled", "fully"),
        ("noisy", "entangled for 0.31 <= V <= 1", "I/4"),
        ("always", "even at visibility V = 1", "entangled"),
        ("smolin", "separable across AC|BD, exactly", "radius"),
        ("consistent", "does not mean separable", "Witness"),
    ],
)
def test_wording(name, present, absent):
    text = statement(specimen(name))
    assert present in text and absent not in text


def test_a_threshold_without_a_witness_claims_no_entanglement():
    certificate = specimen("noisy")
    del certificate["proof"]["witness"], certificate["proof"]["physical"]
    certificate["claim"]["upper"] = "1"
    assert "No entanglement is proved" in statement(certificate)


def test_long_numbers_are_rounded_outward():
    assert f"[0.34{'9' * 38}, 7.{'7' * 38}8e4988]" in statement(specimen("long"))


def test_the_printed_witness_of_data_is_true_and_violated():
    certificate = specimen("data")
    text = statement(certificate)
    terms, bound = read_inequality(text)
    assert holds(summed(terms, (2, 2)), bound, certificate)
    data = {"XX": ("0.9", "0.02"), "ZZ": ("0.4", "0.01"), "YY": ("-0.35", "0.03")}
    least = sum(c * Fraction(data[word][0]) - abs(c) * Fraction(data[word][1]) for c, word in terms)
    assert least >= Fraction(text.split("at least ")[1].split(",")[0]) > bound


def test_a_statement_imports_nothing_heavy():
    code = "import sys, certsep.report.text.html; sys.exit(bool({'scipy', 'matplotlib'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_html_keeps_a_users_text_as_text():
    tags, text, parser = set(), [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = text.append
    page = html(specimen("named"), [HOSTILE, "<img src=x>"])
    parser.feed(page)
    assert tags == {"div", "strong"} and text[0] == "entangled" and text[-1] == "<img src=x>"
    assert page.isprintable() and "color:" not in page
