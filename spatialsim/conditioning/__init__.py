"""The `python -m` entry points of release 0.2.0. The code is in `spatialsim.case_studies`."""
