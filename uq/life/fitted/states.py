"""Which fitted response a state takes."""

from collections.abc import Collection

from uq.fatigue.states import CURTAILED, EVENT, OPERATING, STANDSTILL


def response_of(state: str) -> str:
    """A curtailed stop loads a turbine as any other does."""
    plain = state.casefold().removeprefix(CURTAILED)
    return plain if plain in (STANDSTILL, EVENT) else state.casefold()


def state_for(label: str, fitted: Collection[str]) -> str:
    """The state in which a record with this label is counted."""
    if response_of(label) in fitted:
        return label.casefold()
    return STANDSTILL if response_of(label) == STANDSTILL else OPERATING
