"""The results of Qiskit's primitives, as objects or as the JSON of RuntimeEncoder. Nothing is unpickled."""

import base64
import contextlib
import io
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from certsep.model.errors import InputError
from certsep.read.containers.files.numpy_files import PICKLE, npy_variables
from certsep.read.containers.objects import libraries_of
from certsep.read.containers.variables import DAMAGED
from certsep.read.numbers.entries import MAX_BYTES


class Bits(NamedTuple):
    """A BitArray: the last two axes are the shots and their bytes, with bit 0 at the very end."""

    array: Any
    width: int


class Pub(NamedTuple):
    """What one circuit gave."""

    fields: Mapping[str, Any]
    metadata: Mapping[str, Any]


@contextlib.contextmanager
def undamaged(library: str) -> Iterator[None]:
    """Within this, a result that is not built as its library builds it gets a refusal."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # another library's object, or a file's idea of it, may raise anything
        raise InputError(
            f"cannot read this as a result of {library}: {DAMAGED}, or give its counts"
        ) from error


def _kind(value: Any) -> str:
    if type(value) is dict:
        return str(value.get("__type__"))
    return type(value).__name__ if "qiskit" in libraries_of(value) else ""


class _Decoder:
    """All the arrays of a result share one budget of bytes."""

    def __init__(self) -> None:
        self.room = MAX_BYTES

    def array(self, value: Any) -> Any:
        if _kind(value) != "ndarray":
            return value
        if isinstance(value["__value__"], list):
            return value["__value__"]
        content = zlib.decompressobj().decompress(base64.b64decode(value["__value__"]), self.room + 1)
        self.room -= len(content)
        if self.room < 0:
            raise InputError(f"the result's arrays pass {MAX_BYTES >> 20} MiB, the limit; give their counts")
        (variable,) = npy_variables(io.BytesIO(content))
        if variable.stored is None:
            raise InputError(PICKLE)
        return variable.stored()

    def field(self, value: Any) -> Any:
        if _kind(value) != "BitArray":
            return self.array(value)
        parts = (
            value["__value__"] if type(value) is dict else {"array": value.array, "num_bits": value.num_bits}
        )
        bits = Bits(np.asarray(self.array(parts["array"])), int(parts["num_bits"]))
        if (
            bits.array.dtype != np.uint8
            or bits.array.ndim < 2
            or (bits.width + 7) // 8 != bits.array.shape[-1]
        ):
            raise ValueError("the bytes do not hold the bits")
        return bits

    def pub(self, value: Any) -> Pub:
        if type(value) is dict:
            data, metadata = value["__value__"]["data"], value["__value__"].get("metadata")
            fields = data["__value__"]["fields"]
        else:
            data, metadata = (value, {}) if _kind(value) == "DataBin" else (value.data, value.metadata)
            fields = dict(data.items())
        return Pub({name: self.field(each) for name, each in fields.items()}, dict(metadata or {}))


def bits_of(value: Any) -> Bits | None:
    """The bits, if this is a BitArray."""
    with undamaged("Qiskit"):
        found = _Decoder().field(value) if _kind(value) == "BitArray" else value
    return found if isinstance(found, Bits) else None


def pubs_of(value: Any) -> list[Pub] | None:
    """The circuits' results, if this is a PrimitiveResult or one of its members."""
    kind, decoder = _kind(value), _Decoder()
    with undamaged("Qiskit"):
        if kind == "PrimitiveResult":
            return list(map(decoder.pub, value["__value__"]["pub_results"] if type(value) is dict else value))
        return [decoder.pub(value)] if kind.endswith("PubResult") or kind == "DataBin" else None
