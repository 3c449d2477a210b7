"""Generation reliability as worksheet functions: `from lolp_xl import FOR, COPT, LOLP`."""

import importlib
from typing import Any

from lolp_xl.messages import InputError as InputError
from lolp_xl.version import __version__ as __version__


def __getattr__(name: str) -> Any:
    """The worksheet functions, loaded on first use so that `lolp doctor` runs even if numpy is broken."""
    if name.isupper() or name == "__all__":
        declared = importlib.import_module("lolp_xl.functions").declarations()
        if name == "__all__":
            return ["InputError", *declared]
        if name in declared:
            return declared[name].function
    raise AttributeError(f"module 'lolp_xl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__getattr__("__all__")})
