"""What a long call does between steps: it shows its progress, and stops for Ctrl-C."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import TypeAlias

#: Whether to draw a bar, or a function that is told the share that is done.
Progress: TypeAlias = bool | Callable[[float], object]


@contextmanager
def _held_interrupt() -> Iterator[Callable[[], None]]:
    """Keeps Ctrl-C back until the function that this gives is called. Within a step it would lose the state."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield lambda: None
        return
    is_pressed = False

    def heed() -> None:
        if is_pressed:
            raise KeyboardInterrupt

    def press(number: int, frame: FrameType | None) -> None:
        nonlocal is_pressed
        # A second one gets through, as a callback may never return.
        heed()
        is_pressed = True

    signal.signal(signal.SIGINT, press)
    try:
        yield heed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    heed()


@contextmanager
def _bar() -> Iterator[Callable[[float], object]]:
    from tqdm.auto import tqdm

    with tqdm(total=1.0, bar_format="{percentage:3.0f}%|{bar}| {elapsed}<{remaining}") as bar:
        yield lambda share: bar.update(share - bar.n)


def _share(time: float, start: float, end: float) -> float:
    if time == end or start == end:
        return 1.0
    return 0.0 if math.isinf(end) else min(max((time - start) / (end - start), 0.0), 1.0)


@contextmanager
def polled(progress: Progress, start: float, end: float) -> Iterator[Callable[[float, float | None], None]]:
    """Gives the function that a run calls with its time. A gradient also gives its own share, once it knows that."""
    with ExitStack() as stack:
        heed = stack.enter_context(_held_interrupt())
        report = progress if callable(progress) else stack.enter_context(_bar()) if progress else None

        def poll(time: float, share: float | None) -> None:
            heed()
            if report is not None:
                report(_share(time, start, end) if share is None else min(share, 1.0))

        yield poll
