"""What a stage works with: the study, its draws, its files, and the machine."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from threadpoolctl import threadpool_limits

from uq.engine.bounds import Bounds
from uq.engine.cache import Cache
from uq.engine.files import InputFiles
from uq.engine.findings import Findings
from uq.engine.keys import Distribution, Link, Value
from uq.engine.outline import Channels, Outline, Part
from uq.engine.section import K, Section, Source
from uq.engine.study_keys import StudyKeys
from uq.errors import InputError, suggest
from uq.life.timeline import Timeline
from uq.sampling.design import Design
from uq.sampling.distributions import quantiles
from uq.sampling.progress import Progress, silent
from uq.sampling.workers import Workers

Task = TypeVar("Task")
T = TypeVar("T")
View = Literal["without mean stress", "90% turbulence"]


@dataclass(frozen=True)
class Machine:
    """How a study is run. None of it changes a result."""

    workers: Workers = field(default_factory=Workers)
    cache: Cache = field(default_factory=lambda: Cache(None))
    progress: Progress = silent
    bounds: Bounds | None = None  # of a pack


@dataclass
class Run:
    """One pass over the stages: the base study, a scenario, a step of a sweep or of the budget.

    A stage sees it through `at`, which holds the stage to the sections that it declared. `is_base` is False
    where the tables and figures of the pass will not be shown, so that a stage can skip slow ones.
    """

    study: StudyKeys
    design: Design
    files: InputFiles
    machine: Machine
    is_base: bool = True
    base: "Run | None" = None  # the pass that a scenario or a sweep varies
    past: "Run | None" = None  # of a scenario: the pass that describes the years already served
    written: frozenset[str] = frozenset()  # the dotted keys that the user gave, not a library model
    outline: Outline = field(default_factory=Outline)
    out: Findings = field(default_factory=Findings)
    links: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    sources_used: set[str] = field(default_factory=set)
    streams: dict[str, dict[str, None]] = field(default_factory=dict)  # the sources of `rng`, by section
    recorded_by: dict[str, str] = field(default_factory=dict)  # the section of each quantity
    outputs: dict[Section, Any] = field(default_factory=dict)
    drawn: dict[int, tuple[Value, NDArray[np.float64]]] = field(default_factory=dict)
    section: Section | None = None
    view: View | None = None  # of a pass that takes the loads in another way
    views: dict[View, "Run"] = field(default_factory=dict)
    make_view: Callable[["Run", View], "Run"] | None = None

    def at(self, section: Section) -> "Run":
        return replace(self, section=section)

    def viewed(self, view: View) -> "Run":
        """Return the pass whose loads and history are taken in that way.

        Its `view` is None where that makes no difference.
        """
        if view not in self.views:
            self.views[view] = self.make_view(self, view) if self.make_view else self
        return replace(self.views[view], section=self.section)

    def keys_if_any(self, section: Section[K, Any]) -> K | None:
        self._require_declared(section, keys_only=True)
        return getattr(self.study, section.name)

    def keys(self, section: Section[K, Any]) -> K:
        return _present(self.keys_if_any(section), section)

    def items(self, section: Section[K, Any]) -> list[K]:
        """Of a section that is a list of tables."""
        return cast(list[K], self.keys(section))

    def output_if_any(self, section: Section[Any, T]) -> T | None:
        self._require_declared(section, keys_only=False)
        return self.outputs.get(section)

    def output(self, section: Section[Any, T]) -> T:
        return _present(self.output_if_any(section), section)

    def _require_declared(self, other: Section, keys_only: bool) -> None:
        own = self.section
        if own and other.name not in (own.name, *own.needs, *(own.reads if keys_only else ())):
            raise LookupError(f"[{own.name}] does not declare that it uses [{other.name}]")

    def has(self, section: str) -> bool:
        """Whether the study has that section. It serves messages, and repeats no stage."""
        return section in self.outline.sections

    @property
    def has_strength(self) -> bool:
        return self.outline.has_strength

    @property
    def timeline(self) -> Timeline:
        return self._outline_for("timeline").timeline

    @property
    def channels(self) -> Channels:
        return self._outline_for("channels").channels

    @property
    def curve_deviations(self) -> float:
        return self._outline_for("curve_deviations").curve_deviations

    def _outline_for(self, part: Part) -> Outline:
        if self.section and part not in self.section.uses:
            raise LookupError(f"[{self.section.name}] does not declare that it uses the {part}")
        return self.outline

    @property
    def size(self) -> int:
        """The number of draws."""
        return self.design.size

    def draw(self, value: Value) -> NDArray[np.float64]:
        """One value for each draw. The same input gives the same array wherever it is asked for."""
        if isinstance(value, Link):
            return self._follow(value)
        if isinstance(value, Distribution):
            source = value.budget_source
            self.sources_used.add(source)
            if id(value) not in self.drawn:
                self.drawn[id(value)] = (
                    value,
                    quantiles(value.marginal(), self.design.uniform(value.key, source)),
                )
            return self.drawn[id(value)][1].copy()
        return np.full(self.size, float(value))

    def mean(self, value: Value) -> float:
        if isinstance(value, Distribution):
            return float(value.marginal().getMean()[0])
        return float(self.draw(value).mean()) if isinstance(value, Link) else value

    def rng(self, name: str, source: Source) -> np.random.Generator:
        """A stream for resampling or simulation. Row i of what it makes must belong to draw i."""
        self.sources_used.add(source)
        if self.section:
            self.streams.setdefault(self.section.name, {})[source] = None
        return self.design.rng(name, source)

    def share(self, name: str, draws: ArrayLike) -> None:
        """Lets later sections say `{ from = name }`."""
        self.links[name] = np.broadcast_to(np.asarray(draws, dtype=float), (self.size,))

    def cached(self, step: str, inputs: Any, compute: Callable[[], T], *, between_runs: bool = True) -> T:
        """`compute()`, or its earlier outcome for inputs of equal content. Do not change what comes back.

        `inputs` must hold everything the outcome depends on; a Path counts by its file's content. An
        outcome that refers to temporary files must not be kept `between_runs`.
        """
        return self.machine.cache.get(step, inputs, compute, between_runs)

    def map(self, function: Callable[[Task], T], tasks: Sequence[Task], label: str) -> Iterator[T]:
        """Outcomes in order, from the workers, with progress. For a cluster, all of it must pickle."""
        # The workers share the cores already, and the threads of BLAS would spin beside them.
        one_thread = threadpool_limits(1, "blas") if len(tasks) > 1 else nullcontext()
        with self.machine.progress(label, len(tasks)) as advance, one_thread:
            for outcome in self.machine.workers.map(function, tasks):
                advance(1)
                yield outcome

    def _follow(self, link: Link) -> NDArray[np.float64]:
        inputs = {f"inputs.{name}": value for name, value in self.study.inputs.items()}
        if link.origin in inputs and not isinstance(inputs[link.origin], Link):
            draws = link.times * self.draw(inputs[link.origin])
        elif link.origin in self.links:
            draws = link.times * self.links[link.origin]
        else:
            known = [name for name, value in inputs.items() if not isinstance(value, Link)]
            remedy = suggest(link.origin, [*known, *self.links], "origins at this stage")
            raise InputError(f"no input or earlier stage gives {link.origin!r}", remedy, at=link.key)
        if not link.limits.hold(draws.min(), draws.max()):
            cause = f"{link.origin} runs from {draws.min():g} to {draws.max():g}, but must be {link.limits}"
            raise InputError(cause, "Bound it where it is defined.", at=link.key)
        return draws


def _present(found: T | None, section: Section) -> T:
    if found is None:
        raise InputError(f"this needs [{section.name}]", "Add that section.")
    return found
