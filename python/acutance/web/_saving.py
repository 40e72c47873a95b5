"""Saves a guide's result when its page asks, and keeps track of what was written."""

import queue
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

from acutance._errors import AcutanceError, ArgumentError
from acutance.media.paths import quoted

Json = dict[str, object]
Recipe = TypeVar("Recipe")


class Saving(Generic[Recipe]):
    def __init__(
        self, output: Path, save: Callable[[Recipe], tuple[str, str]], *, overwrite: bool
    ) -> None:
        """`save` gives a message, and the command that would write the same."""
        self._output, self._save, self._overwrite = output, save, overwrite
        self._orders: queue.SimpleQueue[Recipe | None] = queue.SimpleQueue()
        self.written: set[Path] = set()
        self.saved: Recipe | None = None
        self.state: Json = {}

    @property
    def file(self) -> Path | None:
        return self._output if self._output in self.written and self._output.is_file() else None

    @property
    def promise(self) -> str:
        return f"Saving writes {quoted(self._output)}, and never changes the original."

    def may_replace(self, path: Path) -> bool:
        return self._overwrite or path in self.written

    def repeating(self, command: str) -> str:
        return f"{command} --overwrite" if self.may_replace(self._output) else command

    def order(self, recipe: Recipe) -> Json:
        if self.state.get("busy"):
            raise ArgumentError("it is being saved already")
        answer: Json = {"busy": True, "share": 0}
        self.state = answer
        self._orders.put(recipe)
        return answer

    def progress(self, done: int, total: int | None) -> None:
        self.state = {"busy": True, "share": total and done / total}

    def end(self, _: Json) -> Json:
        self._orders.put(None)
        return {}

    def work(self, tell: Callable[[str], None]) -> None:
        """Saves until the page ends it. On the main thread, Ctrl-C leaves no draft behind."""
        while recipe := self._next_order():
            try:
                message, command = self._save(recipe)
            except (AcutanceError, MemoryError) as error:
                self.state = {"problem": str(error) or "there is not enough memory"}
            else:
                self.saved = recipe
                tell(f"{message}\nTo repeat it:\n{command}")
                self.state = {"message": message, "command": command}

    def _next_order(self) -> Recipe | None:
        while True:
            with suppress(queue.Empty):  # on Windows, Ctrl-C does not end a wait
                return self._orders.get(timeout=0.2)
