"""The `lolp` command. Its modules import the engine only when they run, so that `doctor` always starts."""

import importlib
import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from lolp_xl.cli.terminal import complain, tolerate_any_text
from lolp_xl.messages import InputError, text
from lolp_xl.version import __version__

BAD_INPUT = 2
INTERRUPTED = 130

_MODULE_OF_COMMAND = {
    "run": "run",
    "audit": "audit",
    "template": "template",
    "call": "call",
    "install": "install",
    "uninstall": "install",
    "doctor": "install",
}


def _with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(*args: Any, **kwargs: Any) -> None:
        try:
            command(*args, **kwargs)
        except InputError as error:
            complain(str(error))
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            complain(text("functions.out_of_memory"))
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            complain(text("cli.interrupted"))
            raise typer.Exit(INTERRUPTED) from None

    return guarded


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lolp_xl {__version__}")
        raise typer.Exit


def _common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help=text("cli.version_help"))
    ] = False,
) -> None:
    pass


def build_app() -> typer.Typer:
    app = typer.Typer(
        help=text("cli.help"),
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_common_options)
    for name, module in _MODULE_OF_COMMAND.items():
        command = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        # `lolp call FOR -1 24` must reach the function, whose message is better than "no such option".
        settings = {"ignore_unknown_options": name == "call"}
        app.command(name, help=text(f"cli.{name}_help"), context_settings=settings)(
            _with_exit_status(command)
        )
    return app


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no work here gains from them, and each takes memory
    tolerate_any_text(sys.stdout, sys.stderr)
    build_app()(prog_name="lolp")
