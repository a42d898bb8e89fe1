"""From runs under Pauli settings to a tally of the qubits that are kept."""

import itertools
import math
import operator
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction

from certsep.model.counts import BASES, Setting, Tally
from certsep.model.errors import InputError
from certsep.model.wording import WARNING, command, option
from certsep.read.meaning.counts.assembly import Placed, assembled, copy_error, repeats_note, require_size
from certsep.read.meaning.counts.calibration import efficiencies_of, with_readout
from certsep.read.meaning.counts.draws import Draws, chances, not_random
from certsep.read.meaning.counts.outcomes import Spelling, counts_of, spelling_of
from certsep.read.meaning.counts.runs import Log, Run
from certsep.read.numbers.dims import spell_places

_ORDERS = {
    None: "Read each bit under the letter in the same place, with party A first and 0 as the outcome +1.",
    "left": "Read letters and bits from the left: party A is the first, and 0 is the outcome +1.",
    "right": "Read both the letters of each setting and its bits from the right, as Qiskit writes them: "
    "party A is the last, and 0 is the outcome +1.",
}


@dataclass
class _Sum:
    """The runs of one setting of the parties, added up."""

    place: str
    letters: str
    swapped: tuple[bool, ...]
    counts: list[int]
    time: Fraction = Fraction(0)

    @staticmethod
    def empty(place: str, letters: str, swapped: tuple[bool, ...] = ()) -> "_Sum":
        return _Sum(place, letters, swapped, [0] * 2 ** (len(letters) - letters.count("I")))

    def placed(self, chance: Fraction | None = None) -> Placed:
        dims = (2,) * len(self.letters)
        return Placed(self.place, Setting(dims, tuple(self.letters), tuple(self.counts), chance=chance))


def _require_stated_totals(log: Log) -> None:
    totals = [run.total for run in log.runs]
    overall = None if log.shots == sum(totals) else log.shots
    for run, total in zip(log.runs, totals):
        for stated in (run.shots, overall):
            if stated not in (None, total):
                raise InputError(
                    f"{run.place}: the counts add up to {total:,}, but the shots are {stated:,}; "
                    "give every outcome, with none discarded"
                )


def _check(run: Run, letters: str, log: Log) -> None:
    if len(run.seen) == 1 and run.seen[0].outcome is None:
        raise InputError(
            f"{run.place}: the setting {letters:.40} has one number; give a count for each outcome, "
            f"or give expectation values to {command('measured')}"
        )
    if run.efficiency is not None:
        raise InputError(
            f"{run.place}: only a projector has one efficiency; "
            f"give each detector's in {option('efficiencies')}"
        )
    if run.seen and run.seen[0].outcome is None:
        log.note("Took each list of counts in binary order, as in 00, 01, 10, 11.")
    if run.time is not None and log.request.efficiencies is None:
        log.note("Did not use the times: each complete setting is judged by its own total.")


def _sums(log: Log, labels: list[str], places: list[int], spelling: Spelling) -> list[_Sum]:
    """A run that repeats another on all the qubits may be a copy, unless it is a single shot."""
    sums, earlier = dict[object, _Sum](), dict[object, str]()
    often, begun, repeats = Counter(labels), set[str](), list[str]()
    for run, letters in zip(log.runs, labels):
        _check(run, letters, log)
        counts = counts_of(run, letters, spelling, log.draws is not None)
        if often[letters] > 1 and log.draws is None:
            if not log.is_one_job and sum(counts.values()) > 1:
                if (key := (letters, frozenset(counts.items()))) in earlier:
                    raise copy_error(run.place, earlier[key])
                earlier[key] = run.place
            repeats += [run.place] * (letters in begun)
            begun.add(letters)
        word = "".join(letters[place] for place in places)
        swapped = tuple(run.swapped[n] for n in places) if run.swapped and any(run.swapped) else ()
        group = word, log.request.efficiencies is not None and swapped
        found = sums.get(group) or sums.setdefault(group, _Sum.empty(run.place, word, swapped))
        bits = [place - letters.count("I", 0, place) for place in places if letters[place] != "I"]
        pick = operator.itemgetter(*bits) if bits else lambda _: "0"
        for outcome, count in counts.items():
            found.counts[int("".join(pick(outcome)), 2)] += count
        if log.request.efficiencies is not None:  # a run that saw nothing took its time too
            found.time += run.time or 1
    log.notes += repeats_note(repeats)
    return list(sums.values())


def _fixed_shots(log: Log) -> str:
    """The sign, if any, that a setting's shots were chosen beforehand."""
    if any((run.shots or 0) > 1 for run in log.runs) or (
        log.has_circuits and any(r.total > 1 for r in log.runs)
    ):
        return "the input states the shots of each setting or circuit"
    is_overall = log.shots is None or log.shots <= 1 or log.shots == sum(run.total for run in log.runs)
    return "" if is_overall else f"the input states {log.shots:,} shots for each setting"


def _drawn(log: Log, labels: list[str], sums: list[_Sum], width: int) -> list[Placed]:
    if sign := _fixed_shots(log):
        raise not_random(sign)
    draws = log.draws or Draws()
    if log.draws is None:
        batches = Counter(letters for run, letters in zip(log.runs, labels) if run.total > 1)
        if max(batches.values(), default=0) > 1:
            raise not_random(f"{batches.most_common(1)[0][0]:.40} comes in several batches of shots")
        for run, letters in zip(log.runs, labels):
            draws.add(letters, run.total)
    if not draws.shots:
        return [each.placed() for each in sums]
    declared = "all" if log.is_shadow and log.request.settings is None else log.request.settings
    shares, note = chances(draws, declared, log.request.places(width), [sum(each.counts) for each in sums])
    log.note(note)
    require_size(len(shares), outcomes=sum(2 ** (len(word) - word.count("I")) for word in shares))
    found = {each.letters: each for each in sums}
    found |= {word: _Sum.empty(word, word) for word in shares if word not in found}
    return [each.placed(shares[word]) for word, each in found.items()]


def _detected(log: Log, sums: list[_Sum], width: int) -> list[Placed] | None:
    """A projector for each outcome, scaled by its detectors' efficiencies; or None if those are equal."""
    pairs, note = efficiencies_of(log.request, width)
    log.note(note)
    if all(first == second for first, second in pairs):
        log.note("Each qubit's two detectors are equally efficient, so the settings stay complete.")
        return None
    if _fixed_shots(log) or log.shots is not None or log.draws or log.request.random_settings:
        raise InputError(
            "unequal efficiencies need counts in a known time, but these are shots or random draws; "
            f"leave out {option('efficiencies')}, and cover them with {option('imprecision')}"
        )
    if len({run.time is None for run in log.runs}) > 1 or any("I" in each.letters for each in sums):
        raise InputError(
            "with efficiencies, each setting must measure every qubit, and all or none must have a time; "
            f"complete them, or leave out {option('efficiencies')}"
        )
    if blank := next((run for run in log.runs if not run.seen), None):
        raise InputError(
            f"{blank.place}: it lists no outcome; write 0 if nothing came, or remove it if it was not run"
        )
    require_size(len(sums) * 2**width)
    times = "equal times for all runs" if log.runs[0].time is None else "the given times"
    log.note(f"Scaled each outcome by its detectors' efficiencies, assuming one constant rate and {times}.")
    if len(sums) > 2 and len({sum(each.counts) for each in sums}) == 1:
        log.note(f"{WARNING}every setting has the same total, as if its shots were fixed, and not its time.")
    placed = []
    for each in sums:
        for bits, count in zip(itertools.product((0, 1), repeat=width), each.counts):
            ports = zip(pairs, bits, each.swapped or (False,) * width)
            time = each.time * math.prod(pair[bit ^ swap] for pair, bit, swap in ports)
            kets = tuple(BASES[letter][bit] for letter, bit in zip(each.letters, bits))
            placed.append(Placed(each.place, Setting((2,) * width, kets, (count,), time)))
    return placed


def pauli_tally(log: Log, labels: list[str]) -> Tally:
    request, width = log.request, log.width or len(labels[0])
    spelling, kept = spelling_of(log, len(labels[0])), request.kept(width)
    if request.bit_order is None and spelling.doubt:
        raise InputError(
            f"{spelling.doubt}, so the bits may run from the right; give {option('bit_order', 'right')} if "
            f"party A is the last letter and the last bit, as in Qiskit, or {option('bit_order', 'left')} if "
            "the first"
        )
    log.notes.insert(len(log.notes) - spelling.is_padded, _ORDERS[request.bit_order])
    places = request.places(width)
    places = [sorted(places).index(place) for place in places] if log.width else places
    words = {"".join(letters[place] for place in places) for letters in set(labels)}
    require_size(len(words))
    _require_stated_totals(log)
    if log.qiskit or request.from_the_right:
        qubits = kept if request.from_the_right else [width - 1 - qubit for qubit in kept]
        log.note(f"In Qiskit's numbering, {spell_places('qubit', qubits)}.")
        if not request.from_the_right and (len(kept) < width or request.readout is not None):
            log.note(f"{WARNING}the options count the qubits from the left, and Qiskit from the right.")
    log.notes += request.keep_notes(width)
    sums = _sums(log, labels, places, spelling)
    projectors = None if request.efficiencies is None else _detected(log, sums, width)
    if projectors:
        tally = assembled(projectors, True, log.notes, may_repeat=True)
    elif request.random_settings:
        tally = assembled(_drawn(log, labels, sums, width), False, log.notes)
    elif measuring := [each.placed() for each in sums if each.letters.strip("I")]:
        tally = assembled(measuring, False, log.notes, may_repeat=True)
    else:
        raise InputError(f"no setting measures those qubits; choose others with {option('keep')}")
    tally = with_readout(tally, request, width, any(any(run.swapped) for run in log.runs))
    return replace(tally, from_the_right=request.from_the_right)
