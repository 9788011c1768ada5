"""Shows on a terminal what is being done, once the wait is long."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called after each step of the work.
Tick = Callable[[], object]

_SECONDS_UNSEEN, _SECONDS_BETWEEN = 2.0, 0.5


class _Line:
    """A thread draws it, since the work may be one long call of the kernel."""

    def __init__(self) -> None:
        self.stage, self.steps, self.is_done = "", 0, threading.Event()
        self._width, self._lock = 0, threading.Lock()

    def tick(self) -> None:
        self.steps += 1

    def keep_drawn(self) -> None:
        start, wait = time.monotonic(), _SECONDS_UNSEEN
        while not self.is_done.wait(wait):
            steps = f", step {self.steps}" if self.steps else ""
            self.draw(f"pyjb: {self.stage}{steps}, {time.monotonic() - start:.0f} s")
            wait = _SECONDS_BETWEEN

    def draw(self, text: str) -> None:
        with self._lock:
            if text or self._width:
                print(f"\r{text:<{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = len(text)


_line: ContextVar[_Line | None] = ContextVar("line", default=None)


@contextmanager
def stage(name: str) -> Iterator[Tick]:
    """Names the work within it, if progress is being shown."""
    line = _line.get() or _Line()
    outer, line.stage, line.steps = (line.stage, line.steps), name, 0
    try:
        yield line.tick
    finally:
        line.stage, line.steps = outer


@contextmanager
def showing_progress(name: str) -> Iterator[Tick]:
    """As `stage`, and it starts the showing if nothing has."""
    if _line.get() is not None or not (sys.stderr and sys.stderr.isatty()):
        with stage(name) as tick:
            yield tick
        return
    line = _Line()
    token, painter = _line.set(line), threading.Thread(target=line.keep_drawn, daemon=True)
    try:
        with stage(name) as tick:
            painter.start()
            yield tick
    finally:
        line.is_done.set()
        painter.join()
        line.draw("")
        _line.reset(token)


def clear_progress() -> None:
    """Before something else is printed."""
    if (line := _line.get()) is not None:
        line.draw("")
