"""The conditions that a turbine meets, as weighted rows: its records, or a quadrature of its climate."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from uq.arrays import Floats, ratio
from uq.fatigue.bins import bin_of, centres, finite_edges
from uq.life.farm import FarmTurbine
from uq.sampling.bootstrap import Labels
from uq.wind.sectors import SectorWind
from uq.wind.turbulence import characteristic_sigma, sigma_at_another_wind
from uq.wind.wakes import Thrust, sector_of

WIND, SIGMA = "wind_speed", "wind_std"
GIVEN, RECORDS, FARM, SITE, FITTED = "conditions", "records", "[farm]", "the site's rows", "the fitted rows"
_BORROWED = 100
_LEAST_KNOWN = 0.25  # of the records, for them to give an input
_NODES_FOR_DONORS = 600  # in a bin
_NEAR_SHARE = 0.03  # of the donors, on either side in wind


@dataclass(frozen=True, eq=False)
class Nodes:
    """`row` is the record that each node is, or -1. `added` is the sigma of a wake."""

    bin: Labels
    weight: Floats
    row: Labels
    added: Floats
    values: dict[str, Floats] = field(default_factory=dict)

    def take(self, index: np.ndarray | slice) -> "Nodes":
        values = {name: own[index] for name, own in self.values.items()}
        return Nodes(self.bin[index], self.weight[index], self.row[index], self.added[index], values)

    def sigma(self, factor: float) -> Floats:
        return np.maximum(np.hypot(factor * self.values[SIGMA], self.added), 0.02)

    def at_characteristic_turbulence(self) -> "Nodes":
        """Return the same nodes, each with the 90% value of the turbulence in its wind bin."""
        wind, sigma = self.values[WIND], self.values[SIGMA].copy()
        for own in (self.bin == at for at in np.unique(self.bin)):
            weights = self.weight[own] + 1e-300
            middle = float(np.average(wind[own], weights=weights))
            level = characteristic_sigma(sigma_at_another_wind(sigma[own], wind[own], middle), weights)
            sigma[own] = sigma_at_another_wind(np.array(level), np.array(middle), wind[own])
        return replace(self, values=self.values | {SIGMA: sigma})

    def rows(self, inputs: tuple[str, ...], factor: float) -> Floats:
        return np.column_stack(
            [self.sigma(factor) if name == SIGMA else self.values[name] for name in inputs]
        )


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What completes the conditions of every turbine. `site` and `fitted` are rows to borrow inputs from."""

    inputs: tuple[str, ...]
    edges: Floats
    thrust: Thrust
    given: dict[str, Floats]  # curves over the wind, as (2, points)
    site: pd.DataFrame | None
    fitted: pd.DataFrame

    def sources(self, turbine: FarmTurbine, records: pd.DataFrame | None) -> dict[str, str]:
        """Of each input but the wind, and of the turbulence wherever it is known."""
        of_farm = {SIGMA: turbine.turbulence, "shear": turbine.shear} | _constants(turbine)
        offers = {
            GIVEN: list(self.given),
            RECORDS: []
            if records is None
            else [name for name in records if records[name].notna().mean() > _LEAST_KNOWN],
            FARM: [name for name, own in of_farm.items() if own is not None],
            SITE: [] if self.site is None else list(self.site),
            FITTED: self.inputs,
        }
        found = {
            name: next((source for source, names in offers.items() if name in names), "")
            for name in (*self.inputs[1:], SIGMA)
        }
        return {name: source for name, source in found.items() if source}

    def of_records(
        self, turbine: FarmTurbine, records: pd.DataFrame, weights: Floats, sources: dict[str, str]
    ) -> Nodes:
        """Those that have every input."""
        own = [name for name, source in sources.items() if source == RECORDS]
        row = np.flatnonzero(records[[WIND, *set(own) & set(self.inputs)]].notna().all(axis=1))
        values = {name: np.nan_to_num(records[name].to_numpy(float)[row]) for name in (WIND, *own)}
        if sources.get("shear") == FARM and turbine.shear is not None:
            usual = (
                turbine.inflows.rose.shares
                @ turbine.inflows.of_rose
                @ turbine.shear[turbine.inflows.sector % len(turbine.shear)]
            )
            direction = (
                records["direction"].to_numpy()[row] if "direction" in records else np.full(len(row), np.nan)
            )
            sector = sector_of(np.nan_to_num(direction) - turbine.first_sector, len(turbine.shear))
            values["shear"] = np.where(np.isnan(direction), usual, turbine.shear[sector])
        nodes = Nodes(bin_of(values[WIND], self.edges), weights[row], row, np.zeros(len(row)), values)
        return self._completed(nodes, turbine, records, sources)

    def of_climate(
        self, turbine: FarmTurbine, wind: SectorWind, records: pd.DataFrame | None, sources: dict[str, str]
    ) -> Nodes:
        """Two winds in each bin, each inflow, and a quadrature of its ambient turbulence."""
        halves = np.sort(np.append(finite_edges(self.edges), centres(self.edges)))
        speeds, inflows = centres(halves), turbine.inflows
        time = -np.diff(wind.exceedance(halves)) + 1e-30
        ambient, chance = np.ones((len(speeds), 1, 1)), np.ones(1)
        if sources.get(SIGMA) == FARM and turbine.turbulence:
            ambient, chance = turbine.turbulence.nodes(speeds)
        weight = time[:, None, None] * inflows.shares(speeds)[:, :, None] * chance
        grids = {WIND: speeds[:, None, None], "added": inflows.added(speeds, self.thrust)[:, :, None]}
        if sources.get(SIGMA) == FARM:
            grids[SIGMA] = inflows.by_inflow(ambient)
        if sources.get("shear") == FARM and turbine.shear is not None:
            grids["shear"] = inflows.by_inflow(turbine.shear[None])[:, :, None]
        borrows = any(source in (RECORDS, SITE, FITTED) for source in sources.values())
        times = -(-_NODES_FOR_DONORS // (2 * weight[0].size)) if borrows else 1
        values = {
            name: np.broadcast_to(grid, weight.shape).ravel().repeat(times) for name, grid in grids.items()
        }
        added = values.pop("added")
        nodes = Nodes(
            bin_of(values[WIND], self.edges),
            weight.ravel().repeat(times),
            np.full(len(added), -1),
            added,
            values,
        )
        return self._completed(nodes, turbine, records, sources)

    def _completed(
        self, nodes: Nodes, turbine: FarmTurbine, records: pd.DataFrame | None, sources: dict[str, str]
    ) -> Nodes:
        wind, values = nodes.values[WIND], dict(nodes.values)
        values |= {name: np.interp(wind, *self.given[name]) for name in sources if sources[name] == GIVEN}
        constants = _constants(turbine).items()
        values |= {name: np.full(len(wind), own) for name, own in constants if sources.get(name) == FARM}
        for source, donors in ((RECORDS, records), (SITE, self.site), (FITTED, self.fitted)):
            names = [name for name in sources if sources[name] == source and name not in values]
            if names and donors is not None:
                values |= _borrowed(wind, donors[[WIND, *names]].dropna())
        return replace(nodes, values=values)

    def in_every_bin(self, nodes: Nodes) -> Nodes:
        """Sorted by bin. An empty bin takes rows of the nearest, at their turbulence intensity."""
        seen, middles = np.unique(nodes.bin), centres(self.edges)
        index, bins = [np.arange(len(nodes.bin))], [nodes.bin]
        for empty in np.setdiff1d(np.arange(len(middles)), seen):
            near = np.flatnonzero(nodes.bin == seen[np.abs(seen - empty).argmin()])
            index.append(near[:: 1 + len(near) // _BORROWED])
            bins.append(np.full(len(index[-1]), empty))
        wanted = np.concatenate(bins)
        order = np.argsort(wanted, kind="stable")
        found, wanted = nodes.take(np.concatenate(index)[order]), wanted[order]
        moved, values = found.bin != wanted, dict(found.values)
        values[WIND] = np.where(moved, middles[wanted], values[WIND])
        if SIGMA in values:
            values[SIGMA] = values[SIGMA] * np.where(
                moved, ratio(values[WIND], found.values[WIND].clip(1)), 1
            )
        return replace(found, bin=wanted, row=np.where(moved, -1, found.row), values=values)


def _constants(turbine: FarmTurbine) -> dict[str, float | None]:
    return {"density": turbine.density, "hub_height": turbine.hub_height}


def _borrowed(wind: Floats, donors: pd.DataFrame) -> dict[str, Floats]:
    """For each wind, the inputs of one of the rows nearest to it. They are the same for every turbine."""
    rng = np.random.default_rng(0)
    donors = donors.iloc[rng.permutation(len(donors))].sort_values(WIND, kind="stable")
    winds = donors[WIND].to_numpy()
    reach = min(max(int(_NEAR_SHARE * len(winds)), 3), len(winds) // 2)
    middle = (np.searchsorted(winds, wind, "left") + np.searchsorted(winds, wind, "right")) // 2
    near = np.minimum(np.minimum(middle, len(winds) - middle).clip(3), reach)  # narrower in the sparse tails
    picks = middle.clip(near, len(winds) - near) + np.floor(near * rng.uniform(-1, 1, len(wind))).astype(int)
    picks = picks.clip(0, len(winds) - 1)
    found = {name: donors[name].to_numpy(float)[picks] for name in donors.columns[1:]}
    if SIGMA in found:
        found[SIGMA] = sigma_at_another_wind(found[SIGMA], winds[picks], wind)
    return found
