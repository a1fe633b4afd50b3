"""What managers know of the stocks (ICES 1997, section 4.1).

`facts` and `history` say what truly happened, and `sampling` what was seen of it. `fits` and `fitted` get nothing
but those samples. `noisy` is the short cut without them, and `points` gives a rule its reference points.
"""
