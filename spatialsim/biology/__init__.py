"""Growth, recruitment, habitat and movement."""
