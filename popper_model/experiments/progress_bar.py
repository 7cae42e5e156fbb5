"""A progress bar for terminals and notebooks. It stays out of pipes and logs."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn


@contextlib.contextmanager
def progress_bar(label: str | None, total: int, done: int = 0) -> Iterator[Callable[[int], None]]:
    """Show a bar, and give a function that takes the number done. With no label, hide it."""
    if label is None:
        yield lambda count: None
        return
    console = Console(stderr=True)
    time_left = TimeRemainingColumn(), TextColumn("left")
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), *time_left
    # Rich shows prints above the bar. Those that are meant for a file must not go there.
    look = {"transient": True, "redirect_stdout": sys.stdout.isatty() or console.is_jupyter}
    bar = Progress(*columns, console=console, refresh_per_second=4, **look)  # type: ignore[arg-type]
    task = bar.add_task(label, total=total, completed=done)
    with bar if console.is_terminal or console.is_jupyter else contextlib.nullcontext():
        yield lambda count: bar.update(task, completed=count)
