"""From a scenario to plain arrays, and from those through the years."""
