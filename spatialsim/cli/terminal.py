"""What the commands print with."""

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskProgressColumn, TimeElapsedColumn


def plain_console() -> Console:
    """It prints users' names as they are, whatever brackets or colons they hold."""
    return Console(highlight=False, markup=False, emoji=False)


def progress_bar(*, counts: bool) -> Progress:
    """It shows a count or a percentage, on stderr and only in a terminal."""
    console = Console(stderr=True)
    done = MofNCompleteColumn() if counts else TaskProgressColumn()
    columns = ("{task.description}", BarColumn(), done, TimeElapsedColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
