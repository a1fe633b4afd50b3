"""Biological reference points (ICES 1997, section 2).

Every array ends in the replicate axis, which may have length 1 where all replicates agree. No replicate's result
depends on another's. Nothing raises: a point that does not exist is NaN.
"""
