"""The refpoints command. Its work is imported only when it runs, to keep --help quick."""

import typer

commands = typer.Typer()
