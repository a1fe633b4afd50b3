"""See `spatialsim.conditioning`."""
