"""From a scenario and its files to the Sea and the Model."""
