"""Progress lines from long work to whichever host is listening."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

COMPILING = "Compiling for this computer; only a first run waits for this"
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_stop_offer: ContextVar[Callable[[str], bool] | None] = ContextVar("stop_offer", default=None)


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
    offer_stop = _stop_offer.get()
    if offer_stop is None:
        report(message)
        return True
    return not offer_stop(message)


@contextmanager
def stoppable(offer_stop: Callable[[str], bool]) -> Iterator[None]:
    """For the length of the block, `offer_stop` shows each line of long work, and says whether to stop it."""
    token = _stop_offer.set(offer_stop)
    try:
        yield
    finally:
        _stop_offer.reset(token)


def duration(seconds: float) -> str:
    """Roughly, for the time that is left."""
    if seconds < 90:
        return f"{max(round(seconds / 5), 1) * 5} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"
