import numpy as np
import pytest
from numpy.testing import assert_allclose

import spatialsim
from spatialsim.fleets.selectivity import landed_share, selected_share
from spatialsim.scenario.fleets import Selectivity


def test_selection_is_sparres_product_of_three_logistics():
    """Equations 4.1 and 4.2 and the recruitment factor, in his terms of L50 and L75."""
    length = np.linspace(5, 70, 50)

    def odds(l50, l75):
        return np.exp((length - l50) / (l75 - l50) * np.log(3))

    selectivity = Selectivity(
        selection_factor=2.2,
        range_factor=0.44,
        descending={"l50_cm": 50, "range_cm": 10},
        recruitment={"l50_cm": 20, "range_cm": 6},
        retention={"l50_cm": 27, "range_cm": 2},
    )
    mesh, grounds = odds(2.2 * 8, 2.2 * 8 * 1.1), odds(20, 23)
    assert_allclose(
        selected_share(selectivity, 80, length),
        mesh / (1 + mesh) / (1 + odds(50, 55)) * grounds / (1 + grounds),
    )
    assert_allclose(landed_share(selectivity, length), odds(27, 28) / (1 + odds(27, 28)))


@pytest.mark.parametrize(("species", "l50", "spread"), [("sole", 19, 4.9), ("plaice", 14.25, 2.3)])
def test_the_beamers_cod_end_is_molenaar_and_chens(species, l50, spread):
    selectivity = spatialsim.load("north-sea").fleets["beam-large"].selectivity[species]
    shares = selected_share(selectivity, 79.5, l50 + spread * np.array([-0.5, 0, 0.5]))
    assert_allclose(shares, [0.25, 0.5, 0.75], atol=0.01)
