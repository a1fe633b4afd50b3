"""The search for where and when to close."""
