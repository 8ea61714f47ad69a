"""How a section of the study file declares itself."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from uq.engine.keys import Keys
from uq.engine.outline import Part

if TYPE_CHECKING:
    from uq.engine.run import Run

K = TypeVar("K", bound=Keys)
Output = TypeVar("Output")
Source = Literal[
    "site", "records", "year to year", "operation", "load model", "resistance", "failure rates",
    "O&M inputs", "O&M chance",
]  # fmt: skip
Unused = Iterator[tuple[str, str]]  # patterns of keys, parted by spaces, and why they have no effect
Place = Literal["verdict", "answer", "variation", "evidence"]


@dataclass(frozen=True, eq=False)
class Section(Generic[K, Output]):
    """Its folder's other files are imported only when they are needed."""

    keys: type[K]
    place: Place | None = None  # of its page
    needs: tuple[str, ...] = ()  # the sections whose output it takes; they run first
    reads: tuple[str, ...] = ()  # those whose keys it only looks at
    uses: tuple[Part, ...] = ()  # the parts of the study's outline that it looks at
    sources: Mapping[str, Source] = field(default_factory=dict)  # of the budget, by pattern of its own keys
    links: str = ""  # what it offers to `{ from = ... }`, for the reference
    checks: str = ""  # the heading of its published values
    has_stage: bool = True
    always: bool = False  # present with its defaults, if the study leaves it out
    implied_by: Callable[[dict[str, Any]], bool] | None = None  # the same, for some studies as written
    most_items: int = 0  # makes it a list of named tables
    most_default_draws: int = 10_000

    @property
    def name(self) -> str:
        """That of its folder."""
        return self.keys.__module__.split(".")[2]

    def gives(self, sample: "Callable[[Run, K], Output]") -> "Callable[[Run, K], Output]":
        """Marks the stage's `sample`, so that the type checker holds it to the declared output."""
        return sample
