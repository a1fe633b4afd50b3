"""Reference points as text, figures and files."""
