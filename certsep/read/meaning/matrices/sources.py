"""A file, a Python object or a typed formula, opened as a stack of states."""

import contextlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from certsep.model.errors import InputError
from certsep.model.wording import WARNING, command, option, quoted
from certsep.read.containers.files.formats import blaming, file_variables, shown_name
from certsep.read.containers.objects import object_variables
from certsep.read.containers.text.arrays import Expected
from certsep.read.containers.text.texts import text_variables
from certsep.read.containers.text.tidy import tidied
from certsep.read.containers.variable_names import names_a_real_part
from certsep.read.containers.variables import Kind, Variable, of_formula, unusable
from certsep.read.meaning.matrices.choice import Choice, choose, named
from certsep.read.meaning.matrices.companions import joined
from certsep.read.meaning.matrices.stacks import Stack, has_length_one, sums_to_one
from certsep.read.notation.kets import KET
from certsep.read.notation.operators import is_sum
from certsep.read.numbers.entries import Entries

_TYPED_ARRAY = re.compile(r"(?:^|[*=]|Matrix\(|array\() *+[\[{].*[,; ]|\\begin\{|\n")  # and no file's name
_ROUGH_TRACE = Fraction(1, 10)


@dataclass(frozen=True)
class Formula:
    """A formula or an array, typed where a file's name may stand. It means what it would in a file."""

    text: str

    @staticmethod
    def of(text: str) -> "Formula | None":
        return (
            Formula(text) if KET.search(tidied(text)) or is_sum(text) or _TYPED_ARRAY.search(text) else None
        )

    def variables(self, expected: Expected) -> list[Variable]:
        if _TYPED_ARRAY.search(self.text) or "=" in self.text or "$" in self.text:
            return text_variables(self.text, expected)
        return [of_formula("", tidied(self.text), expected.dims)]


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


@contextlib.contextmanager
def blamed(source: object) -> Iterator[None]:
    if isinstance(source, str | os.PathLike):
        with blaming(source):
            yield
        return
    try:
        yield
    except InputError as error:
        if isinstance(source, Formula) and not str(error).startswith("in "):
            raise InputError(f"in {quoted(source.text)}: {error}") from None
        raise
    except Exception as error:  # another library's object may raise anything
        raise InputError(f"cannot read this {type(source).__name__}; convert it to a NumPy array") from error


def _doubts(entries: Entries) -> list[str]:
    """Warnings about a vector that nothing calls a ket."""
    values = entries.values.reduced()
    if len(values.shape) > 1 or values.im.any() or values.re.min() < 0 or has_length_one(entries):
        return []
    if values.denominator == 1:
        looks = "counts" * (len(set(values.re)) > 1 and values.re.max() > 1)
    else:
        looks = "probabilities" * sums_to_one(values)
    advice = "If they are, this answer is not about your state."
    return [
        f"{WARNING}these numbers look like {looks}, but were taken as a ket's amplitudes. {advice}"
    ] * bool(looks)


def _may_be_amplitudes(entries: Entries) -> bool:
    """Whether a matrix is normalised as a ket is, and not as a density matrix."""
    values = entries.values
    return len(values.shape) == 2 and abs(values.trace() - 1) > _ROUGH_TRACE and has_length_one(entries)


def _channel(found: list[Variable], variable: str | None, form: str | None, expected: Expected) -> Choice:
    """Kraus operators may be all the matrices of a source. Several other channels are a stack."""
    from certsep.read.meaning.matrices.channels import choi_variable

    if not expected.is_state:
        raise InputError(f"this is a channel, not an observable; give it to {command('decide')}")
    arrays = [
        each for each in joined(named(found)).values() if each.kind is not Kind.ARRAY or len(each.sides) > 1
    ]
    asked = [each for each in arrays if variable in (None, each.name, each.series)]
    if not asked:
        choose(found, variable)
        raise InputError("the input holds no matrix; give a channel")
    if form == "kraus" and not any(each.channel for each in asked):
        choi = choi_variable(asked, form, expected.dims)
        listed = f"Took {', '.join(quoted(each.name) for each in asked[:12])} as the Kraus operators."
        return replace(choose([choi.noted(*[listed] * bool(asked[1:]))], None), is_channel=True)

    def converted(each: Variable) -> Variable:
        try:
            return replace(choi_variable([each], form, expected.dims), series=each.series, place=each.place)
        except InputError as error:
            return unusable(each.name, Kind.BROKEN, error)

    if not form and not all(each.channel for each in asked):
        if variable is not None:
            return choose(found, variable)
        raise InputError(
            f"the input holds a channel and other matrices; choose one with {option('variable')}"
        )
    return replace(choose(list(map(converted, asked)), variable), is_channel=True)


@dataclass(frozen=True)
class Source:
    given: object
    choice: Choice

    @staticmethod
    def opened(
        given: object,
        variable: str | None,
        expected: Expected,
        stack: contextlib.ExitStack,
        insist: bool = True,
        channel: str | None = None,
    ) -> "Source":
        """It can be read until the stack closes. For `insist`, see `choose`."""
        if variable is not None and insist and not is_path(given):
            raise InputError(f"{option('variable')} applies only to files; leave it out")
        with blamed(given):
            if isinstance(given, str | os.PathLike):
                found = file_variables(given, expected, stack)
            else:
                found = (
                    given.variables(expected)
                    if isinstance(given, Formula)
                    else object_variables(given, channel == "kraus")
                )
            if channel or any(each.channel for each in found):
                return Source(given, _channel(found, variable, channel, expected))
            return Source(given, choose(found, variable, insist))

    @property
    def label(self) -> str:
        if isinstance(self.given, str | os.PathLike):
            return shown_name(self.given)
        return (
            quoted(self.given.text)
            if isinstance(self.given, Formula)
            else f"the given {type(self.given).__name__}"
        )

    def place(self, index: object) -> int:
        with blamed(self.given):
            return Stack.require_place(index, self.choice.stack.count, self.choice.stack.shape)

    def entries(self, place: int) -> Entries:
        with blamed(self.given):
            entries = self.choice.stack.load(place)
        return replace(entries, notes=(*self.choice.notes, *entries.notes))

    def part_warning(self) -> list[str]:
        name = self.choice.stack.name
        warning = f"{WARNING}{quoted(name)} may be only the real part; if so, give the imaginary part too"
        return [f"{warning}, with {option('imag')} or beside it."] * names_a_real_part(name)

    def doubts(self, entries: Entries, is_state: bool) -> list[str]:
        """Warnings about the entries, once their imaginary part has been added."""
        if self.part_warning() and not entries.values.im.any():
            return self.part_warning()
        if is_state and not self.choice.is_channel and _may_be_amplitudes(entries):
            return [
                f"{WARNING}the squares of the entries sum to 1 and the trace is not 1, as with a ket's "
                "amplitudes, but this was taken as a density matrix. If it is a ket, give it as one row."
            ]
        return _doubts(entries) if self.choice.is_bare else []
