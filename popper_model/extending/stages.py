"""Running a stage together with the stages that a subclass has placed beside it."""

from typing import Any

from .description import described
from .run_state import progress_of


class StageCall:
    """What `model.review` is. The class keeps its plain method, so `super()` finds only that."""

    def __init__(self, model: Any, name: str, replacement: Any = None) -> None:
        """A `replacement` comes from an assignment such as `self.review = ...`."""
        self.model, self.name, self.replacement = model, name, replacement

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        model, progress, result = self.model, progress_of(self.model), None
        stages, under_way = described(type(model)).stages, progress.open_stages
        is_ordinary_step = bool(model.history) and not model.verdict.decided
        for name in stages.to_run(self.name, is_ordinary_step, under_way):
            under_way.append(name)
            try:
                if name == self.name:
                    result = self.alone(*args, **kwargs)
                else:
                    getattr(model, name).alone()
            finally:
                under_way.pop()
            if progress.after_stage and not under_way:
                progress.after_stage(name)
        return result

    def alone(self, *args: Any, **kwargs: Any) -> Any:
        if self.replacement:
            return self.replacement(*args, **kwargs)
        return getattr(type(self.model), self.name)(self.model, *args, **kwargs)
