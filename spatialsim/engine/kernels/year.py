"""A year for a block of replicates."""

from collections.abc import Callable

from spatialsim.engine.kernels.catches import fish, list_metiers
from spatialsim.engine.kernels.choice import choose, count_inside, pay_groups
from spatialsim.engine.kernels.compiling import FINGERPRINT, entry_point
from spatialsim.engine.kernels.layout import (
    CatchArrays,
    ChoiceArrays,
    Feeding,
    FoodWeb,
    Maps,
    MovementArrays,
    Quotas,
    Scratch,
    State,
    StockArrays,
    Takings,
    Tally,
    YearInputs,
)
from spatialsim.engine.kernels.metiers import plan_step
from spatialsim.engine.kernels.movement import move
from spatialsim.engine.kernels.quotas import forget_spent_quotas, keep_within_quotas, use_quotas
from spatialsim.engine.kernels.stocks import grow_older, settle


def _compile(fingerprint: int) -> Callable[..., int]:
    @entry_point
    def advance_year(
        stocks: StockArrays,
        movement: MovementArrays,
        catch: CatchArrays,
        choice: ChoiceArrays,
        state: State,
        inputs: YearInputs,
        quotas: Quotas | None,
        web: FoodWeb | None,
        feeding: Feeding | None,
        tally: Tally,
        maps: Maps,
        takings: Takings,
        scratch: Scratch,
    ) -> int:
        """Advance `state`, and add the year to `tally`, `maps` and `takings`.

        It is compiled in three forms: without `quotas`; with them and a lane axis on `catch`; and with a `web` too.
        """
        settle(stocks, state, inputs, maps, scratch)
        for step in range(choice.season.shape[0]):
            move(step, movement, state, inputs, scratch)
            if quotas is not None:
                forget_spent_quotas(step, stocks, catch, choice, quotas)
            plan_step(step, stocks, catch, choice, state, inputs, quotas, tally, scratch)
            choose(step, stocks, catch, choice, state, inputs, tally, scratch)
            list_metiers(choice, scratch)
            if quotas is not None:
                keep_within_quotas(step, stocks, catch, choice, web, feeding, state, quotas, tally, scratch)
            fish(step, stocks, catch, choice, web, feeding, state, inputs, tally, maps, takings, scratch)
            pay_groups(step, choice, state, inputs, tally, scratch)
            count_inside(step, choice, state, tally, takings, scratch)
            if quotas is not None:
                use_quotas(step, stocks, catch, choice, quotas, tally)
        grow_older(stocks, state)
        return fingerprint

    return advance_year


advance_year = _compile(FINGERPRINT)
