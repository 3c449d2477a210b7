"""The line from Calc to the Python that has lolp_xl: a child process, started when first needed."""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from typing import IO, Any

READY = b"lolp_xl is ready\n"
PICKLE_PROTOCOL = 4  # both Pythons know it
WORKER = "lolp_xl.hosts.calc.worker"

# LibreOffice sets these for its own Python; they would break another.
_OFFICE_VARIABLES = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
_CREATE_NO_WINDOW = 0x08000000


class LinkError(Exception):
    """`kind` is "no_python" or "stopped"; `detail` is the system's own words."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(kind, detail)
        self.kind = kind
        self.detail = detail


def without_window() -> int:
    """The creation flags that keep Windows from opening a console for a child process."""
    return _CREATE_NO_WINDOW if sys.platform == "win32" else 0


def send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message, PICKLE_PROTOCOL))
    stream.flush()


class _Child:
    def __init__(self, python: str) -> None:
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115 - lives as long as the child; a pipe could fill
        self.process: Any
        try:
            self.process = subprocess.Popen(
                [python, "-P", "-m", WORKER],  # -P: import nothing from the folder that Calc started in
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.errors,
                env={name: value for name, value in os.environ.items() if name not in _OFFICE_VARIABLES},
                creationflags=without_window(),
            )
        except OSError as error:
            self.errors.close()
            raise LinkError("no_python", python) from error
        # Some Pythons print a greeting of their own first.
        if not any(line.endswith(READY) for line in self.process.stdout or ()):
            raise LinkError("stopped", self.end())

    def ask(self, request: object) -> Any:
        send(self.process.stdin, request)
        return pickle.load(self.process.stdout)

    def end(self) -> str:
        """Stop the process, and give its last words."""
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        try:
            self.process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.process.stdout.close()
        with self.errors:
            self.errors.seek(0)
            lines = self.errors.read().decode(errors="replace").strip().splitlines()
        return lines[-1][:100] if lines else f"exit {self.process.returncode}"


class Link:
    """One child for all calls, so that they share its cache. It ends by itself when Calc does."""

    def __init__(self, python: str) -> None:
        self._python = python
        self._child: _Child | None = None
        self._turn = threading.Lock()

    def ask(self, request: object) -> Any:
        """The worker's reply. A child that has died is replaced, and asked once more."""
        with self._turn:
            for _ in range(2):
                self._child = self._child or _Child(self._python)
                try:
                    return self._child.ask(request)
                except (OSError, EOFError, pickle.UnpicklingError):
                    last_words = self._child.end()
                    self._child = None
            raise LinkError("stopped", last_words)

    def close(self) -> None:
        if self._child:
            self._child.end()
            self._child = None
