"""Running another program to its end, with a heartbeat, and so that it never outlives the caller."""

import contextlib
import os
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence

_HEARTBEAT = 0.1  # seconds
_WITH_DEEP_STACK = ("sh", "-c", 'ulimit -s "$(ulimit -H -s)"; exec "$@"', "sh")  # Coq's lists recurse


def run(command: Sequence[str], given: bytes, beat: Callable[[], object]) -> tuple[int, str]:
    """The exit status, and all that was printed."""
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as sink:
        source.write(given)
        source.seek(0)
        process = subprocess.Popen(
            [*_WITH_DEEP_STACK, *command],
            stdin=source,
            stdout=sink,
            stderr=sink,
            start_new_session=True,
        )
        try:
            while process.poll() is None:
                beat()
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(_HEARTBEAT)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        sink.seek(0)
        return process.returncode, sink.read().decode(errors="replace")
