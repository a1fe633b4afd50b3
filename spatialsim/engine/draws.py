"""The draws of a comparison, built, tuned and spun up a chunk at a time.

A *chunk* is the draws that one year loop drives together. They may differ only in settings that reach the loop through
the arrays of the Ensemble's blocks, or through recruitment. Draws that differ in any other setting are run apart.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from threading import Lock

import numpy as np

from spatialsim.arrays import FloatArray
from spatialsim.engine.building.model import Model, biology_key, build_model, together
from spatialsim.engine.building.stocks import Stocks, build_stocks
from spatialsim.engine.drawn_values import Sample, draw_count, draw_error, drawn_scenarios, samples_of
from spatialsim.engine.ensemble import Mapper, lanes_for
from spatialsim.engine.memory import chunk_size
from spatialsim.engine.spin_up import SpinUps, Start
from spatialsim.engine.tuning import Tuner
from spatialsim.errors import InputError
from spatialsim.scenario.keys import covers, parse_key
from spatialsim.scenario.patterns import is_number
from spatialsim.scenario.schema import Scenario, aged_stocks, place_of

Chunk = tuple[int, ...]

_BY_BLOCK = {
    "stocks.*": "movement_km2_per_year nursery availability habitat.smoothing_km habitat.by_ground",
    "stocks.*.recruitment": "level_thousands ssb_t log_sd autocorrelation",
    **dict.fromkeys(
        ("fleets.*", "fleets.*.metiers.*"), "catchability_km2_per_day f_per_day bycatch selectivity mesh_mm"
    ),
    **dict.fromkeys(
        ("fleets.*.choice", "fleets.*.metiers.*.choice"),
        "profit_scale_per_day distance_penalty_per_km crowding_days_per_km2 inertia loss_response",
    ),
    "fleets": "*.avoidance *.metier_choice.profit_scale_per_day",
    "seabed": "depletion recovery_constant recolonisation",
}
_ONLY_CLOSURES_DIFFER = {"closures", "title", "description", "notes", "sources"}
_NOTABLE_MISS = 0.02


class Draws:
    """Of the models of one comparison, the baseline first. Without uncertainty there is one draw: the models."""

    def __init__(self, models: Sequence[Model]) -> None:
        self._baseline, scenarios = models[0], [model.scenario for model in models]
        self._samples = samples_of(scenarios)
        self._scenarios = {scenario.name: drawn_scenarios(scenario, self._samples) for scenario in scenarios}
        self._count, self._replicates = draw_count(self._samples), scenarios[0].replicates
        self.lanes = lanes_for(self._replicates, self._count)
        self.chunks = _chunks(scenarios, self._samples, chunk_size(models, self.lanes) if self._samples else 1)
        is_tuned = self._samples and scenarios[0].uncertainty and scenarios[0].uncertainty.tune
        self._tuner = Tuner(self._baseline) if is_tuned else None
        self._misses = np.zeros(self._count)
        self._effort_maps: dict[str, FloatArray] = {}
        self._chunk: Chunk = ()
        self._building = Lock()

    @property
    def warning(self) -> str | None:
        """On the draws that have been tuned."""
        if not (missed := np.count_nonzero(self._misses > _NOTABLE_MISS)):
            return None
        return (
            f"{place_of(self._baseline.scenario, 'uncertainty')}: {missed} of the {self._count} draws could not be "
            f"tuned to the base year's F at age and landings. Draw {self._misses.argmax() + 1} misses most, by "
            f"{self._misses.max():.0%}. Narrow the ranges, or set tune = false if the base year is in doubt too."
        )

    def replicates_in(self, chunk: Chunk) -> list[int]:
        """The chunk's draws take turns in this list."""
        return [replicate for replicate in range(self._replicates) if replicate % self._count in chunk]

    def begin(self, chunk: Chunk, mapper: Mapper) -> None:
        """Drop the last chunk, and tune this one. A second run finds an only chunk as it was left."""
        if chunk == self._chunk:
            return
        self._chunk, self._spin_ups = chunk, SpinUps()
        self._stocks, self._models, self._alike = dict[str, Stocks](), dict[str, Model](), dict[Hashable, Model]()
        if self._tuner:
            model = self._built(self._baseline)
            self._tuning, start = self._tuner.tune(model, mapper)
            self._misses[list(chunk)] = self._tuning.miss
            self._spin_ups.keep(self._tuner.applied(self._tuning, model)[0], start)

    def ready(self, central: Model, mapper: Mapper) -> tuple[Model, Start]:
        """One of the models, with the draws of the chunk that was begun."""
        with self._building:
            model = self._built(central)
        model, retuned = self._tuner.applied(self._tuning, model) if self._tuner else (model, None)
        return model, self._spin_ups.of(model, mapper, retuned)

    def _built(self, central: Model) -> Model:
        if not self._samples:
            return central
        if (name := central.scenario.name) not in self._models:
            self._stocks[biology_key(central.scenario)] = central.stocks
            self._models[name] = together([self._of_draw(central, draw) for draw in self._chunk])
        return self._models[name]

    def _of_draw(self, central: Model, draw: int) -> Model:
        if (scenario := self._scenarios[central.scenario.name][draw]) is central.scenario:
            return central
        alike = (scenario.model_dump_json(exclude=_ONLY_CLOSURES_DIFFER), central.closures.first_month.tobytes())
        if alike in self._alike and scenario.closures == central.scenario.closures:
            return replace(self._alike[alike], scenario=scenario, closures=central.closures)
        try:
            if (key := biology_key(scenario)) not in self._stocks:
                self._stocks[key] = build_stocks(scenario, central.sea, central.stocks)
            model = build_model(scenario, central.sea, self._stocks[key], self._effort_maps)
            if (model.diets and model.diets.meals) != (central.diets and central.diets.meals):
                raise InputError("a draw cannot change who eats whom")
        except InputError as error:
            raise draw_error(scenario, self._samples, draw, error) from None
        self._alike[alike] = model
        return model


def _chunks(scenarios: Sequence[Scenario], samples: dict[str, Sample], most: int) -> list[Chunk]:
    patterns = [parse_key(f"{table}.{name}") for table, names in _BY_BLOCK.items() for name in names.split()]
    by_block = {
        name: all(map(_takes_draws_by_block, scenarios))
        and all(any(covers(pattern, key) for pattern in patterns) for key in sample.keys)
        for name, sample in samples.items()
    }
    alike: dict[Hashable, list[int]] = {}
    for draw in range(draw_count(samples)):
        values = {name: sample.values[draw] for name, sample in samples.items()}
        # The year loop asks whether a fleet catches a stock at all, so a value of 0 sets a draw apart too.
        key = tuple(
            value == 0 if by_block[name] and is_number(value) else repr(value) for name, value in values.items()
        )
        alike.setdefault(key, []).append(draw)
    return [tuple(part.tolist()) for draws in alike.values() for part in np.array_split(draws, -(-len(draws) // most))]


def _takes_draws_by_block(scenario: Scenario) -> bool:
    """These parts of the year loop have one set of values for all their replicates."""
    return not (
        scenario.predation
        or scenario.other_countries
        or scenario.ground_rules
        or scenario.cost_items
        or any(stock.recruitment.from_base_year for stock in aged_stocks(scenario).values())
    )
