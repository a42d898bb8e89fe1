"""Tell a file that is no certificate from a certificate whose proof fails."""

import zlib

from certsep import InvalidCertificate
from certsep.model.certificates import FORMAT
from certsep.model.errors import InputError
from certsep.model.exact import Json
from certsep.model.files import CERTIFICATE_MARK, GZIP_MARK
from certsep.model.wording import command

ZIP_MARK = b"PK\x03\x04"
_HEAD_BYTES = 2**26  # of a gzip, that are searched for the name of the format


class NotACertificate(InputError, InvalidCertificate):
    """The file is something else, such as a matrix. This says nothing about any proof or state.

    It is an `InputError`. It is an `InvalidCertificate` too, so code that catches only that accepts nothing
    by mistake.

    Examples
    --------
    >>> import certsep
    >>> try:
    ...     certsep.verify(b"0.5 0 0 0.5")
    ... except certsep.NotACertificate:
    ...     print("nothing was checked")
    nothing was checked
    """


def refusal(name: str, what: str) -> NotACertificate:
    return NotACertificate(f"{name} is not a certificate, so nothing was checked; {what}")


def require_certificate(data: bytes, parsed: Json | None, name: str) -> None:
    """Pass whatever was meant as a certificate, however damaged. `parsed` is None if it is no strict JSON."""
    if parsed is None:
        text = _unzipped(data)
        if text is None or CERTIFICATE_MARK in text:
            return
    elif parsed.get("format") == FORMAT or {"problem", "claim", "proof"} <= parsed.keys():
        return
    else:
        text = data
    if data.startswith(ZIP_MARK) and b"SHA256SUMS" in data:
        raise refusal(name, "it is a bundle, so unpack it and give one of its certificates")
    if b'"verdict"' in text and b'"oracle_calls"' in text:
        raise refusal(
            name, 'it is an answer from --json, so give the file that its field "certificate" names'
        )
    if not text.strip():
        raise refusal(name, "it is empty, so give the file that a question wrote, such as rho.cert.json")
    raise refusal(name, f"give the .cert.json that a question wrote, or give a state to {command('decide')}")


def _unzipped(data: bytes) -> bytes | None:
    """None for a gzip so damaged that its content cannot be told."""
    if not data.startswith(GZIP_MARK):
        return data
    stream = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS)
    try:
        text = stream.decompress(data, _HEAD_BYTES)
    except zlib.error:
        return None
    return text if stream.eof or len(text) == _HEAD_BYTES and not text.startswith(b"{") else None
