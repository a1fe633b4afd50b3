"""Reference points for an assessment or for the stocks of a scenario."""
