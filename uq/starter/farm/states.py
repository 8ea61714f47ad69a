"""What a table's own labels of the turbine's state mean."""

from collections.abc import Sequence

from uq.io.words import says, words_of
from uq.starter.draft import Draft, some
from uq.starter.records import meaning_of
from uq.wind.states import STATES

_DOWN = r"fault\w*|error|failure|alarm|maintenance|service|repair|paused?|waiting|down|ready|standby|calm"
_MOST_LABELS = 50


def meanings_of(labels: Sequence[str]) -> dict[str, str | None]:
    """The state of each label; None where its words do not tell."""

    def meaning(label: str) -> str | None:
        words = words_of(label)
        if label.casefold() in STATES:
            return label.casefold()
        is_down = says(words, _DOWN) and not says(words, "no|free|ok|normal")
        return "standstill" if is_down else meaning_of(label)

    return {label: meaning(label) for label in labels}


def are_usable(labels: Sequence[str]) -> bool:
    """A response needs to know which rows are those of normal operation."""
    return len(labels) <= _MOST_LABELS and "operating" in meanings_of(labels).values()


def write_states(draft: Draft, labels: Sequence[str]) -> None:
    meanings = meanings_of(labels)
    if renamed := {label: state for label, state in meanings.items() if state and state != label.casefold()}:
        listed = ", ".join(f"{label!r} {state}" for label, state in renamed.items())
        draft.guess(f"The states mean: {listed}.")
        draft.key("states", renamed)
    if unknown := [repr(label) for label, state in meanings.items() if state is None]:
        advice = "Rename any that is a standstill or an event in `states`."
        draft.guess(f"The states {some(unknown, 10)} are kinds of operation.", advice)
