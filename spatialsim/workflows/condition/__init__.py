"""From observations to scenario parameters."""
