"""The life model: components, their timeline, and the checks that give one verdict.

A study runs through these same objects. This package knows no keys of the study file, and no files.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from uq.life.timeline import Period, Replacement, Timeline

if TYPE_CHECKING:
    from uq.life.assessment import Assessment, assess
    from uq.life.component import Component

__all__ = ["Assessment", "Component", "Period", "Replacement", "Timeline", "assess"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that checking a study does not wait for the solvers.
    if name in __all__:
        return getattr(import_module(f"uq.life.{'component' if name == 'Component' else 'assessment'}"), name)
    raise AttributeError(f"module 'uq.life' has no attribute {name!r}")
