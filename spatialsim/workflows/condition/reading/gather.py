"""All the observations of a recipe."""

from spatialsim.engine.building.sea import Sea
from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.fleets.metier_shares import share_days
from spatialsim.workflows.condition.observations import Observations
from spatialsim.workflows.condition.reading.assessments import read_assessments
from spatialsim.workflows.condition.reading.costs import add_accounts, read_costs
from spatialsim.workflows.condition.reading.logbooks import read_logbooks
from spatialsim.workflows.condition.reading.seabed import read_seabed
from spatialsim.workflows.condition.reading.surveys import read_surveys
from spatialsim.workflows.condition.recipe import Recipe


def read_observations(recipe: Recipe, draft: Draft, sea: Sea) -> Observations:
    observed = Observations(seabed=read_seabed(recipe, sea))
    read_assessments(recipe, draft, observed)
    read_surveys(recipe, draft, sea, observed)
    costs = read_costs(recipe, draft)  # its engine powers serve the effort, whose days serve the accounts
    read_logbooks(recipe, draft, sea, observed)
    share_days(draft, observed)
    add_accounts(costs, draft, observed)
    return observed
