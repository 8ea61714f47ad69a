"""Keeps columns of records between the steps of a run: in memory, or in files where they would not fit."""

import shutil
import tempfile
import uuid
import weakref
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uq.errors import InputError


@dataclass(frozen=True, eq=False)
class Shelved(Mapping[str, NDArray[Any]]):
    """Columns by name. Each is an array, or the file from which it is read whenever it is asked for."""

    places: dict[str, NDArray[Any] | str]

    def __getitem__(self, name: str) -> NDArray[Any]:
        place = self.places[name]
        return np.load(place) if isinstance(place, str) else place

    def __contains__(self, name: object) -> bool:
        return name in self.places

    def __iter__(self) -> Iterator[str]:
        return iter(self.places)

    def __len__(self) -> int:
        return len(self.places)

    def updated(self, other: "Shelved") -> "Shelved":
        return Shelved(self.places | other.places)


@dataclass(frozen=True, eq=False)
class Shelf:
    """Without a `folder`, columns stay in memory. Workers on other machines must share the folder."""

    folder: str | None = None

    @classmethod
    def on_disk(cls) -> "Shelf":
        """Return a shelf in a temporary folder, which goes when this object does."""
        shelf = cls(tempfile.mkdtemp(prefix="wind-uq-"))
        weakref.finalize(shelf, shutil.rmtree, str(shelf.folder), ignore_errors=True)
        return shelf

    def put(self, columns: Mapping[str, NDArray[Any]]) -> Shelved:
        return Shelved({name: self._place(values) for name, values in columns.items()})

    def _place(self, values: NDArray[Any]) -> NDArray[Any] | str:
        if self.folder is None:
            return values
        path = Path(self.folder) / f"{uuid.uuid4().hex}.npy"
        try:
            np.save(path, values)
        except OSError as error:
            raise no_room(self.folder, error) from None
        return str(path)


def no_room(folder: str, error: OSError) -> InputError:
    cause = f"the records are too many for memory, and cannot be kept here: {error.strerror or error}"
    return InputError(cause, "Set TMPDIR to a folder with room, which all workers share.", folder)
