"""What a sweep found, in words, figures and a page."""
