"""The fit production command: a surplus production model, and a stock from it that scenarios can use."""
