"""Long work: a progress bar on a terminal, and several processes where asked for."""

from __future__ import annotations

import contextvars
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")

SHOWN = contextvars.ContextVar("progress", default=False)
"""The command line turns the bars on. A program that imports exactcap sees none."""


def tracked(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    if not (SHOWN.get() and sys.stderr.isatty()):
        yield from items
        return
    from tqdm import tqdm

    with tqdm(items, label, total, leave=False, delay=1) as bar:
        yield from bar


def _each(function: Callable[[T], U], items: list[T]) -> list[U]:
    return list(map(function, items))


def mapped(function: Callable[[T], U], items: Iterable[T], jobs: int) -> Iterator[U]:
    """`map` in order. Only a few batches are in hand at a time, so memory stays constant."""
    if jobs == 1:
        yield from map(function, items)
        return
    import multiprocessing

    source, waiting = iter(items), deque()  # type: ignore[var-annotated]
    context = multiprocessing.get_context("spawn")
    with context.Pool(jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        while (batch := list(islice(source, 16))) or waiting:
            if batch:
                waiting.append(pool.apply_async(_each, (function, batch)))
            if len(waiting) > 4 * jobs or not batch:
                yield from waiting.popleft().get()
