"""The options for reading files that `uq new` and `uq del` share."""

from collections.abc import Iterable

from uq.errors import InputError

_DELIMITERS = {",": ",", ";": ";", "|": "|", "tab": "\t", "\t": "\t", "\\t": "\t", "space": " ", " ": " "}


def delimiter_of(word: str | None) -> str | None:
    if word is not None and word not in _DELIMITERS:
        raise InputError("this value cannot be used", "Give , ; | tab or space.", at="--delimiter")
    return _DELIMITERS.get(word or "")


def pairs_of(settings: Iterable[str] | None, option: str, example: str) -> list[tuple[str, str]]:
    """Return each NAME=VALUE as a pair. A channel's name may hold an equals sign, and a unit never does."""
    pairs = []
    for setting in settings or ():
        name, equals, value = setting.rpartition("=") if option == "--unit" else setting.partition("=")
        if not equals:
            shape = "NAME=UNIT" if option == "--unit" else "NAME=VALUE"
            raise InputError(f"this is not {shape}", f"Write it like {example}.", at=f"{option} {setting}")
        pairs.append((name, value))
    return pairs
