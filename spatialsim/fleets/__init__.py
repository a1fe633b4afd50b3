"""What a day of fishing catches, and when the days are fished."""
