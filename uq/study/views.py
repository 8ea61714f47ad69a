"""The same life with its loads taken in another way, for a check that needs them so.

The stages from the loads to the history run again, on the same random numbers.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from uq.engine.findings import Findings
from uq.engine.keys import Keys
from uq.engine.run import Run, View
from uq.engine.section import Section
from uq.sections.history import HISTORY
from uq.sections.listing import RUN_ORDER
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.load_response.schema import SIGMA
from uq.study.outline import outline_of
from uq.study.schema import Study

_REPEATED: dict[View, tuple[str, ...]] = {
    "without mean stress": ("monitoring", "loads", "derating", "detail", "history"),
    "90% turbulence": ("load_response", "loads", "derating", "history"),
}
_WITH_AN_ULTIMATE = ("monitoring", "loads", "detail")


def view_of(run_stages: Callable[[Run, list[Section]], None], run: Run, view: View) -> Run:
    """Return `run` itself if the view makes no difference to it."""
    run, study = replace(run, section=None), _study_in(run, view)
    if study is None or HISTORY not in run.outputs:
        return run
    if run.base and run.outputs[HISTORY] is run.base.outputs.get(HISTORY):
        return run.base.viewed(view)
    other = replace(
        run,
        study=study,
        view=view,
        views={},
        is_base=False,
        base=run.base and run.base.viewed(view),
        past=run.past and run.past.viewed(view),
        outline=replace(run.outline, channels=outline_of(study).channels),
        out=Findings(),
        links=dict(run.links),
        outputs=dict(run.outputs),
    )
    run_stages(other, [one for one in RUN_ORDER if one.name in _REPEATED[view] and one in run.outputs])
    return other


def _study_in(run: Run, view: View) -> Study | None:
    study = run.study
    assert isinstance(study, Study)
    keys = dict(study)
    if view == "90% turbulence":
        fitted = run.outputs.get(LOAD_RESPONSE)
        depends = (
            SIGMA in fitted.plan.surroundings.inputs if fitted else keys["loads"] and keys["loads"].turbulence
        )
        return study if depends else None
    changed = {name: _without_ultimate(keys[name]) for name in _WITH_AN_ULTIMATE}
    return (
        None if all(own is keys[name] for name, own in changed.items()) else study.model_copy(update=changed)
    )


def _without_ultimate(node: Any) -> Any:
    """Return the same object where nothing in it has an ultimate load."""
    if isinstance(node, list):
        items = list(map(_without_ultimate, node))
        return node if all(new is old for new, old in zip(items, node, strict=True)) else items
    if not isinstance(node, Keys):
        return node
    new = {key: None if key == "ultimate" else _without_ultimate(value) for key, value in node}
    changed = {key: value for key, value in new.items() if value is not getattr(node, key)}
    return node.model_copy(update=changed) if changed else node
