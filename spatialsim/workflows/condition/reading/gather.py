"""All the observations of a recipe."""

import pandas as pd

from spatialsim.workflows.condition.draft import Draft
from spatialsim.workflows.condition.observations import Observations
from spatialsim.workflows.condition.reading.assessments import read_assessments
from spatialsim.workflows.condition.reading.costs import add_accounts, read_costs
from spatialsim.workflows.condition.reading.logbooks import read_logbooks
from spatialsim.workflows.condition.reading.surveys import read_surveys
from spatialsim.workflows.condition.recipe import Recipe


def read_observations(recipe: Recipe, draft: Draft, grid: pd.Series) -> Observations:
    """`grid` has the rectangle, or the polygon's name, of each cell."""
    observed = Observations()
    read_assessments(recipe, draft, observed)
    read_surveys(recipe, draft, grid, observed)
    costs = read_costs(recipe, draft)  # its engine powers serve the effort, whose days serve the accounts
    read_logbooks(recipe, draft, grid, observed)
    add_accounts(costs, draft, observed)
    return observed
