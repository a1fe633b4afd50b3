"""Estimate the mixed fishery's parameters, from a folder of observations into scenarios/north-sea-mixed."""

from spatialsim.case_studies.north_sea.__main__ import main
from spatialsim.case_studies.north_sea_mixed.estimate import estimate

if __name__ == "__main__":
    main(estimate, "spatialsim.case_studies.north_sea_mixed", __doc__)
