"""Ends the program cleanly on Ctrl-C, or on the system's request to stop."""

import _thread
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from gisrisk.cli.language import help_texts

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_REPEAT_S = 0.05
# What is not cleaned up in this time is left to the next run.
_MAX_CLEANUP_S = 10.0


class _Stop:
    """Raises KeyboardInterrupt until the command unwinds: finalizers and many compiled modules swallow it."""

    def __init__(self) -> None:
        self.number, self._deadline = 0, 0.0

    def on_signal(self, number: int, _: object) -> None:
        if not self.number:
            self.number, self._deadline = number, time.monotonic() + _MAX_CLEANUP_S
            sys.unraisablehook = lambda _: None
            _thread.start_new_thread(self._repeat, ())
        # While an exception is being handled, the command may be putting old results back.
        if sys.exception() is None:
            raise KeyboardInterrupt

    def _repeat(self) -> None:
        while time.monotonic() < self._deadline:
            time.sleep(_REPEAT_S)
            _thread.interrupt_main(signal.Signals(self.number))
        self.exit()

    def exit(self) -> None:
        """Ends the process with a message, without waiting for its threads, which may be compiling."""
        # Not through sys.stderr, whose lock another thread may hold. A Windows console takes bytes in its code page.
        encoding = os.device_encoding(2) or getattr(sys.__stderr__, "encoding", "utf-8")
        with suppress(OSError):
            os.write(2, f"{help_texts()['interrupted']}\n".encode(encoding, "replace"))
        os._exit(128 + self.number)


@contextmanager
def stopping_cleanly() -> Iterator[None]:
    """Ends the process with a message, whatever error a library has turned the interruption into."""
    stop = _Stop()
    help_texts()  # The message is read now, so that a second signal can't interrupt the reading.
    handled = [number for number in _SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    try:
        for number in handled:
            signal.signal(number, stop.on_signal)
        yield
    finally:
        if stop.number:
            stop.exit()
        for number in handled:
            signal.signal(number, signal.SIG_DFL)
