"""Tries something in a Python of its own, as a broken library can crash the process that imports it."""

import json
import subprocess
import tempfile
from pathlib import Path

_SECONDS = 180


def trial(python: str | Path, *arguments: str) -> dict[str, str]:
    """The JSON objects that it printed, merged; and under "failure" the last line of its complaint."""
    # Files, not pipes: a process that it leaves behind would hold a pipe open, and us with it.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            status = subprocess.call(
                [python, "-P", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                timeout=_SECONDS,
            )
            errors.seek(0)
            complaint = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            steps = {"failure": complaint.strip()[:300] or f"exit {status}"}
        except subprocess.TimeoutExpired:
            steps = {"failure": f"> {_SECONDS} s"}
        except OSError as error:
            steps = {"failure": str(error)}
        output.seek(0)
        for line in output:
            if line.startswith(b'{"'):
                steps |= json.loads(line)
    return steps
