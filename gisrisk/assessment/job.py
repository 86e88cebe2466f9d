"""The options of one calculation, and the timing of its stages."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from gisrisk.diagnostics import Where, input_error

Progress = Callable[[str, int, int | None], None]


class Job:
    """How to calculate: a cell size that overrides the project's, the number of threads, and who hears of progress."""

    def __init__(
        self, cell_m: float | None = None, workers: int | None = None, progress: Progress | None = None
    ) -> None:
        if cell_m is not None and not (math.isfinite(cell_m) and cell_m >= 0.01):
            raise input_error(Where(), "bad-cell-size", cell=cell_m)
        if workers is not None and workers < 1:
            raise input_error(Where(), "bad-worker-count", count=workers)
        self.cell_m, self.workers = cell_m, workers
        self.progress: Progress = progress or (lambda stage, done, total: None)
        self.timings_s: dict[str, float] = {}

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Times a block, and tells `progress` when it starts."""
        self.progress(name, 0, None)
        started = time.perf_counter()
        yield
        self.timings_s[name] = time.perf_counter() - started
