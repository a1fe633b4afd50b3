"""The report of a production fit."""
