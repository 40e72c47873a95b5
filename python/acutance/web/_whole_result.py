"""Restores the guide's whole picture in the background, always for the latest recipe."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from acutance._errors import AcutanceError
from acutance._mailbox import Mailbox
from acutance.files import Finding, Recipe
from acutance.web._views import Encoded, Views

_DRAFT_FROM = 2_000_000  # pixels; a larger picture is worth a quick version first


@dataclass(frozen=True)
class State:
    recipe: Recipe
    doing: str | None = "Looking for the blur…"  # None when it is done
    share: float | None = None
    finding: Finding | None = None
    picture: Encoded | None = None
    problem: str | None = None


class _Outdated(Exception):  # noqa: N818
    """Unwinds the work on a recipe that is no longer wanted."""


class WholeResult:
    def __init__(self, views: Views, find: Callable[[Recipe], Finding], recipe: Recipe) -> None:
        self._views, self._find = views, find
        self._orders: Mailbox[Recipe] = Mailbox()
        self._changing = threading.Lock()
        self._is_closed = False
        self.state = State(recipe)
        self._orders.put(recipe, room=1, drop=True)
        threading.Thread(target=self._work, name="acutance-guide", daemon=True).start()

    def order(self, recipe: Recipe) -> None:
        with self._changing:
            if recipe != self.state.recipe:
                self.state = State(recipe)
                self._orders.put(recipe, room=1, drop=True)

    def close(self) -> None:
        self._is_closed = True
        self._orders.discard()

    def _work(self) -> None:
        while not self._orders.exhausted:
            if recipe := self._orders.take(1):
                with suppress(_Outdated):
                    try:
                        self._restore(recipe)
                    except (AcutanceError, MemoryError) as error:
                        problem = str(error) or "there is not enough memory"
                        self._update(recipe, doing=None, problem=problem)

    def _restore(self, recipe: Recipe) -> None:
        self._update(recipe)
        finding = self._find(recipe)
        if not finding.is_blurred:
            self._update(recipe, finding=finding, doing=None)
            return

        def progress(done: int, total: int) -> None:
            self._update(recipe, share=done / total)

        self._update(recipe, finding=finding, doing="Restoring…")
        views = self._views
        width, height = recipe.region[2:] if recipe.region else (views.width, views.height)
        if width * height > _DRAFT_FROM and recipe.settings.method != "wiener":
            usual = recipe.settings
            quick = type(usual)("wiener", usual.noise, usual.strength, usual.light, usual.sparkle)
            draft = views.restored(replace(recipe, settings=quick), finding.applied, progress)
            self._update(recipe, picture=draft, share=None, doing="This is a draft. Refining it…")
        self._update(recipe, picture=views.restored(recipe, finding.applied, progress), doing=None)

    def _update(self, recipe: Recipe, **changes: object) -> None:
        with self._changing:
            if self._is_closed or recipe is not self.state.recipe:
                raise _Outdated
            self.state = replace(self.state, **changes)  # type: ignore[arg-type]
