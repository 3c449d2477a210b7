"""Starts LibreOffice without a window and talks to it. Run as a script, it adds or removes an extension.

    headless.py SOFFICE add FILE | headless.py SOFFICE remove IDENTIFIER

This does what Tools > Extensions does, for the one user whom `unopkg` does not serve: root.
"""

from __future__ import annotations

import contextlib
import os
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException
from com.sun.star.task import XInteractionHandler
from com.sun.star.ucb import XCommandEnvironment
from com.sun.star.uno import Exception as UnoException

_START_SECONDS = 120


@contextlib.contextmanager
def running(soffice: str) -> Iterator[Any]:
    """The component context of a LibreOffice that listens on a pipe of its own."""
    pipe = f"pipe,name=lolp_xl_{uuid.uuid4().hex};urp;"
    # Where LibreOffice has no Python of its own, it takes the library of the first one on the PATH.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    process = subprocess.Popen(
        [soffice, "--headless", "--norestore", "--nodefault", f"--accept={pipe}"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        env={**os.environ, "PATH": path},
    )
    context = None
    try:
        context = _connect(pipe, process)
        yield context
    finally:
        if context:
            with contextlib.suppress(DisposedException):
                context.getValueByName("/singletons/com.sun.star.frame.theDesktop").terminate()
        try:
            process.wait(timeout=30 if context else 0)
        except subprocess.TimeoutExpired:
            process.terminate()


def _connect(pipe: str, process: subprocess.Popen[bytes]) -> Any:
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
        except (NoConnectException, DisposedException):
            time.sleep(0.05)
    raise RuntimeError("LibreOffice did not start")


class _ApprovesInstalling(unohelper.Base, XCommandEnvironment, XInteractionHandler):  # type: ignore[misc]
    """Says yes to "install this?" and "replace that version?"."""

    def getInteractionHandler(self) -> Any:
        return self

    def getProgressHandler(self) -> None:
        return None

    def handle(self, request: Any) -> None:
        approve = uno.getTypeByName("com.sun.star.task.XInteractionApprove")
        for answer in request.getContinuations():
            if answer.queryInterface(approve):
                answer.select()


def main(soffice: str, action: str, subject: str) -> None:
    with running(soffice) as context:
        manager = context.getValueByName("/singletons/com.sun.star.deployment.ExtensionManager")
        try:
            if action == "add":
                manager.addExtension(Path(subject).as_uri(), (), "user", None, _ApprovesInstalling())
            else:
                manager.removeExtension(subject, "", "user", None, _ApprovesInstalling())
        except UnoException as error:  # it cannot pass through a `with` block
            sys.exit(error.Message)


if __name__ == "__main__":
    main(*sys.argv[1:])
