"""Events that a model books with Mesa 3.5's `schedule_event` or `schedule_recurring`.

Mesa keeps only a weak reference to an event's function. A copy of the model cannot restore one that
has died, as it does when its person leaves. So the model keeps each function in a `Booking`.
"""

from collections.abc import Callable
from typing import Any

from .groups import IS_PRESENT
from .run_checks import note_late_stop
from .run_state import state_of


class Booking:
    event: Any  # Mesa's event, or its generator of events

    def __init__(self, model: Any, function: Callable[..., Any]) -> None:
        self.model, self.function = model, function

    def __call__(self, *args: Any, **kwargs: Any) -> None:
        model, owner = self.model, getattr(self.function, "__self__", None)
        has_left = not getattr(owner, IS_PRESENT, True)
        if has_left:
            (getattr(self.event, "cancel", None) or self.event.stop)()
        elif model.running or model.time <= model.steps:  # Mesa's clock goes on after the run
            self.function(*args, **kwargs)
            note_late_stop(model)
        if has_left or not hasattr(self.event, "schedule"):  # it will not come again
            state_of(model).bookings.discard(self)


def book(model: Any, schedule: Callable[..., Any], function: Any, *args: Any, **kwargs: Any) -> Any:
    """Call one of Mesa's two methods, with a `Booking` in the place of the function."""
    if not callable(function) or getattr(function, "__name__", "") == "<lambda>":
        return schedule(function, *args, **kwargs)  # Mesa refuses it
    booking = Booking(model, function)
    booking.event = schedule(booking, *args, **kwargs)
    state_of(model).bookings.add(booking)
    return booking.event
