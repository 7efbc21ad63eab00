"""Progress lines from long work to whichever host is listening."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

COMPILING = "Compiling for this computer; only a first run waits for this"
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_stop_check: ContextVar[Callable[[], bool] | None] = ContextVar("stop_check", default=None)


def report(message: str) -> None:
    """Tell the listener, if there is one, what is being done now."""
    listener = _listener.get()
    if listener is not None:
        listener(message)


@contextmanager
def listen(listener: Callable[[str], None] | None) -> Iterator[None]:
    """Send progress lines to `listener` for the length of the block; None silences them."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def may_go_on(message: str) -> bool:
    """Report on long work that can end early with what it has. False once the user has asked for that."""
    report(message)
    is_stop_wanted = _stop_check.get()
    return is_stop_wanted is None or not is_stop_wanted()


@contextmanager
def stoppable(is_stop_wanted: Callable[[], bool]) -> Iterator[None]:
    """For the length of the block, long work calls `is_stop_wanted` about twice a second, or between its parts."""
    token = _stop_check.set(is_stop_wanted)
    try:
        yield
    finally:
        _stop_check.reset(token)


def duration(seconds: float) -> str:
    """Roughly, for the time that is left."""
    if seconds < 90:
        return f"{max(round(seconds / 5), 1) * 5} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"
