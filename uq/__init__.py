"""Fatigue life, reliability and availability of wind turbines, with honest error bars."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from uq.errors import ConvergenceError, InputError
from uq.version import __version__

if TYPE_CHECKING:
    from uq.api import Quantity, Result, load_result, propagate, run

__all__ = [
    "ConvergenceError", "InputError", "Quantity", "Result", "__version__", "load_result", "propagate",
    "run",
]  # fmt: skip

_DOMAINS = ("availability", "failures", "fatigue", "life", "reliability", "wind")


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `uq --help` does not wait for NumPy.
    if name in __all__:
        return getattr(import_module("uq.api"), name)
    if name in _DOMAINS:
        return import_module(f"uq.{name}")
    raise AttributeError(f"module 'uq' has no attribute {name!r}")
