"""Time a function and watch its memory, in a process of its own."""

import contextlib
import multiprocessing
import os
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import psutil


@dataclass(frozen=True)
class Run:
    result: Any
    seconds: float
    peak_gb: float
    # Its own and its children's, which other work on the machine disturbs less than it does `seconds`.
    cpu_seconds: float = 0.0


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float, float]:
    start, used = time.perf_counter(), cpu_seconds()
    return function(*arguments), time.perf_counter() - start, cpu_seconds() - used


def in_own_process(function: Callable[..., Any], *arguments: Any) -> Run:
    """The peak is the resident memory of that process and all its children together, read ten times a second."""
    peak = 0
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        future = pool.submit(_timed, function, *arguments)
        while not wait([future], timeout=0.1).done:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(child.memory_info().rss for child in psutil.Process().children(recursive=True)))
        result, seconds, used = future.result()
        return Run(result, seconds, peak / 1e9, used)
