"""A Qiskit Result, as `to_dict` gives it and as JSON saves it. Each circuit is named after its setting."""

from collections.abc import Mapping
from typing import Any

from certsep.model.errors import InputError, at
from certsep.read.meaning.counts.headings import role_of
from certsep.read.meaning.counts.letters import is_label, letters_of
from certsep.read.meaning.counts.numbers import read_count
from certsep.read.meaning.counts.records import label_text, seen_in
from certsep.read.meaning.counts.runs import Log, Run


def is_qiskit_result(tree: Any) -> bool:
    results = tree.get("results") if isinstance(tree, Mapping) else None
    if not isinstance(results, list) or not results:
        return False
    return all(isinstance(each, Mapping) and isinstance(each.get("data"), Mapping) for each in results)


def _dictionary(value: Any) -> Mapping[Any, Any]:
    return value if isinstance(value, Mapping) else {}


def _setting(header: Mapping[Any, Any]) -> str:
    stated = [value for key, value in _dictionary(header.get("metadata")).items() if role_of(key) == "label"]
    stated += [header["name"]] if is_label(header.get("name")) else []
    settings = {letters_of(label_text(label)) for label in stated}
    if len(settings) != 1 or "" in settings:
        raise InputError("the circuit does not name one setting; name it after its Pauli label, such as XZ")
    (letters,) = settings
    if read_count(header.get("memory_slots", len(letters))) != len(letters):
        raise InputError(f"the circuit's classical bits do not match {letters}; keep one bit for each qubit")
    return letters


def result_log(tree: Mapping[Any, Any]) -> Log:
    log = Log(qiskit="this is a Qiskit result")
    for number, result in enumerate(tree["results"], 1):
        with at(place := f"circuit {number}"):
            if result.get("success") is False or not isinstance(result["data"].get("counts"), Mapping):
                raise InputError("it failed or has no counts; run it again, or remove it")
            shots = read_count(result["shots"]) if "shots" in result else None
            seen = seen_in(result["data"]["counts"], place, log)
            log.add(Run(place, _setting(_dictionary(result.get("header"))), seen, shots=shots))
    return log
