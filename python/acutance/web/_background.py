"""Works out a guide's result in the background, always for the latest recipe."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from acutance._errors import AcutanceError
from acutance._mailbox import Mailbox
from acutance.web._pictures import Encoded

Recipe = TypeVar("Recipe")
Finding = TypeVar("Finding")
# Takes fields of the state. It raises an exception of its own if the recipe is no longer wanted.
Update = Callable[..., None]


@dataclass(frozen=True)
class State(Generic[Recipe, Finding]):
    recipe: Recipe
    doing: str | None = None  # None when it is done
    share: float | None = None
    finding: Finding | None = None
    picture: Encoded | None = None
    problem: str | None = None

    def for_page(self) -> dict[str, object]:
        picture = self.picture and self.picture.digest
        return {
            "doing": self.doing,
            "share": self.share,
            "problem": self.problem,
            "picture": picture,
        }


class _Outdated(Exception):  # noqa: N818
    """Unwinds the work on a recipe that is no longer wanted."""


class Background(Generic[Recipe, Finding]):
    def __init__(self, work: Callable[[Recipe, Update], None], doing: str, recipe: Recipe) -> None:
        """`doing` is what the work begins with. It starts with the first order."""
        self._work, self._doing, self._is_ordered, self._is_closed = work, doing, False, False
        self._orders: Mailbox[Recipe] = Mailbox()
        self._changing = threading.Lock()
        self.state: State[Recipe, Finding] = State(recipe)
        threading.Thread(target=self._serve, name="acutance-guide", daemon=True).start()

    def order(self, recipe: Recipe) -> None:
        with self._changing:
            if recipe != self.state.recipe or not self._is_ordered:
                self.state, self._is_ordered = State(recipe, self._doing), True
                self._orders.put(recipe, room=1, drop=True)

    def cancel(self) -> None:
        with self._changing:
            self.state, self._is_ordered = State(self.state.recipe), False

    def close(self) -> None:
        self._is_closed = True
        self._orders.discard()

    def _serve(self) -> None:
        while not self._orders.exhausted:
            if recipe := self._orders.take(1):
                update = partial(self._update, recipe)
                with suppress(_Outdated):
                    try:
                        update()
                        self._work(recipe, update)
                        update(doing=None)
                    except (AcutanceError, MemoryError) as error:
                        update(doing=None, problem=str(error) or "there is not enough memory")

    def _update(self, recipe: Recipe, **changes: object) -> None:
        with self._changing:
            if self._is_closed or not self._is_ordered or recipe is not self.state.recipe:
                raise _Outdated
            self.state = replace(self.state, **changes)  # type: ignore[arg-type]
