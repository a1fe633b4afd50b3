"""A scenario driven by observed recruitment and effort, and scored against the assessments."""
