"""One folder for each command, with its Python function, its result and its report."""
