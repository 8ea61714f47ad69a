"""Shares a turbine's time and damage among narrow wind cells, and finds the part that triggers derating."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from uq.arrays import Floats, ratio
from uq.errors import InputError
from uq.fatigue.bins import bin_of, centres
from uq.fatigue.derating import Triggers
from uq.fatigue.states import DERATED, index_of, producing
from uq.life.binned.turbine import Fit
from uq.life.binned.winds import Inflow
from uq.life.derating.records import Records
from uq.life.derating.rule import DelRatios, DeratingRule, Ratings
from uq.life.fitted.turbine import FittedTurbine
from uq.sampling.bootstrap import Labels
from uq.wind.energy import curve_at
from uq.wind.inflow import Shape

_POINTS_IN_A_CELL = (np.arange(20) + 0.5) / 20
ByState = dict[int, Floats]


@dataclass(frozen=True, eq=False)
class Cells:
    """Cells of at most 1 m/s. None straddles a bin of the loads or of the ratios, or a wind range."""

    rule: DeratingRule
    ratings: Ratings
    records: Records
    load_edges: Floats
    ratio_edges: Floats
    wind_ranges: list[tuple[float, float]]

    @property
    def inflow(self) -> Inflow | None:
        """If it knows the turbulence."""
        inflow = self.records.turbine.inflow
        return inflow if inflow and inflow.has_turbulence else None

    @property
    def trigger_is_measured(self) -> bool:
        """Loads that are carried over to the site's turbulence must be triggered by it too."""
        return self.records.have_turbulence and self.records.turbine.fits[0].model.turbulence is None

    @property
    def fitted(self) -> FittedTurbine | None:
        """The turbine, if a fitted response knows its turbulence."""
        turbine = self.records.turbine
        return turbine if isinstance(turbine, FittedTurbine) and turbine.source.knows_turbulence else None

    @property
    def knows_turbulence(self) -> bool:
        return self.trigger_is_measured or self.fitted is not None or self.inflow is not None

    @cached_property
    def edges(self) -> Floats:
        bins, ranges, ratings = self.load_edges, np.ravel(self.wind_ranges), self.ratings
        top = min(bins[-1], max(ratings.cut_out, ranges.max()))
        edges = np.unique(
            np.r_[np.arange(top), top, ratings.cut_in, ratings.cut_out, bins, ranges, self.ratio_edges]
        )
        return edges[(edges >= bins[0]) & (edges <= top)]

    @cached_property
    def _bins(self) -> Labels:
        return bin_of(centres(self.edges), self.records.turbine.binned.edges)

    @cached_property
    def _in_cell(self) -> ByState:
        return {
            state: self._shares(state, self.records.turbine.binned.seconds, 0.0) for state in self._states
        }

    @property
    def _states(self) -> list[int]:
        return np.flatnonzero(producing(self.records.turbine.rows.states)).tolist()

    def triggers(self, threshold: float) -> Triggers:
        if threshold and not self.knows_turbulence:
            remedy = "Name wind_std in loads.columns, or give [site] a turbulence_class."
            raise InputError("no turbulence is known", remedy, at="derating.turbulence_threshold")
        turbine, time = self.records.turbine, self._at_the_site(threshold, np.ones_like)[0]
        triggered = {
            state: self._shares(state, turbine.binned.seconds, threshold, time)
            for state in self._states
            if state != index_of(turbine.rows.states, DERATED)
        }
        return Triggers(self.edges, self._bins, self._in_cell, triggered, *self._powers)

    def damage(
        self, fit: Fit, threshold: float, triggers: Triggers, ratios: DelRatios
    ) -> tuple[ByState, ByState]:
        """The share of its bin's damage that each cell's triggered time does, and would do if derated."""
        size, model = self.records.size, fit.model
        # A cell outside the ratios' bins is outside every wind range too.
        by_bin = np.column_stack([ratios.values[:size] ** model.m, np.ones(size)])
        of_cell = by_bin[:, bin_of(centres(self.edges), ratios.edges)]
        _, damage, relief = self._at_the_site(threshold, fit)
        normal = {state: self._shares(state, model.damage, threshold, damage) for state in triggers.triggered}
        waked = model.turbulence[0] if model.turbulence else None
        left = {state: 1 - ratio(relief, damage) * (state == waked) for state in normal}
        return normal, {state: share * left[state] * of_cell for state, share in normal.items()}

    @cached_property
    def _powers(self) -> tuple[Floats, Floats]:
        ratings, rule = self.ratings, self.rule
        wind = self.edges[:-1, None] + np.diff(self.edges)[:, None] * _POINTS_IN_A_CELL
        normal = curve_at(ratings.power_curve or [], wind, ratings.cut_out)
        if rule.derated_power_curve is not None:
            derated = curve_at(rule.derated_power_curve, wind, ratings.cut_out)
        else:
            derated = np.minimum(normal, rule.derated_power_kw or np.inf)
        return normal.mean(axis=1), derated.mean(axis=1)

    @cached_property
    def _modelled(self) -> Floats:
        """Each cell's share of its bin's production, by the site or else evenly."""
        turbine, draws = self.records.turbine, slice(self.records.size)
        occupancy, edges = turbine.occupancy, self.edges
        if turbine.inflow is None or occupancy.site is None or occupancy.running is None:
            return (np.diff(edges) / np.diff(turbine.binned.edges)[self._bins])[None]
        whole = occupancy.running if occupancy.simulated else occupancy.site
        cells = turbine.inflow.site.rows(draws).bin_probabilities(
            edges.clip(*turbine.winds) if occupancy.simulated else edges
        )
        return ratio(cells, whole[draws, self._bins])

    def _shares(
        self, state: int, values: Floats, threshold: float, at_the_site: Floats | float = 1.0
    ) -> Floats:
        """Of the bin's time or damage in this state: counted in the records wherever they can tell."""
        records, modelled = self.records, self._modelled * at_the_site
        if not records.are_measured:
            return modelled
        chosen = records.triggered(threshold if self.trigger_is_measured else 0)
        counted = records.shares_of_bins(
            values * (records.turbine.rows.state == state), chosen, self.edges, self._bins
        )
        return np.where(
            np.isnan(counted), modelled, counted * (1.0 if self.trigger_is_measured else at_the_site)
        )

    def _at_the_site(self, threshold: float, of: Fit | Shape) -> Floats:
        """The shares of each cell's time and damage that trigger, and of damage that weaker wakes spare."""
        inflow, wind = self.inflow, centres(self.edges)
        if self.fitted and threshold:
            time, damage = (
                self.fitted.source.above(threshold, place)[self._bins]
                for place in (None, of.place if isinstance(of, Fit) else None)
            )
            return np.array([time, damage, 0 * time])[:, None]
        relieved = (
            isinstance(of, Fit)
            and of.model.turbulence
            and inflow
            and inflow.wakes
            and inflow.wakes.thrust.can_derate
        )
        if inflow is None or not (threshold or relieved):
            return np.array([not threshold, not threshold, 0.0]).reshape(3, 1, 1)
        found = np.zeros((3, self.records.size, len(wind)))
        for cell in np.flatnonzero((wind > np.min(self.wind_ranges)) & (wind < np.max(self.wind_ranges))):
            shape = self._shape(of, self._bins[cell]) if isinstance(of, Fit) else of
            shares = inflow.triggered(slice(self.records.size), wind[cell], threshold * wind[cell], shape)
            found[0, :, cell], found[1, :, cell], found[2, :, cell] = shares
        return found

    def _shape(self, fit: Fit, index: int) -> Shape:
        exponent = self.rule.turbulence_exponent
        if exponent is None and fit.model.turbulence:
            return partial(fit.model.turbulence[1].shape, index)
        return lambda sigma: sigma ** (fit.channel.m * (exponent or 0.0))
