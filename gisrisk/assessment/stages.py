"""Times the stages of a run, and reports their progress."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[str, int, int | None], None]


class Stages:
    """Times each `with stages("name"):` block, and tells the caller's `progress` function when it starts."""

    def __init__(self, progress: Progress | None = None) -> None:
        self.timings_s: dict[str, float] = {}
        self.report: Progress = progress or (lambda stage, done, total: None)

    @contextmanager
    def __call__(self, stage: str) -> Iterator[None]:
        self.report(stage, 0, None)
        started = time.perf_counter()
        yield
        self.timings_s[stage] = time.perf_counter() - started
