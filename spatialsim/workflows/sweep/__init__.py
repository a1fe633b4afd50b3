"""A study repeated over a grid or a Latin hypercube of settings, and what drives its answer."""
