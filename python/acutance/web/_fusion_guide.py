"""`acutance fuse --guide`: the frames to choose from, the result, and saving it."""

from dataclasses import replace
from pathlib import Path

from acutance._arguments import number, whole_number
from acutance._errors import ArgumentError
from acutance.files import Fused, FusionRecipe
from acutance.fusion import MOST_STRENGTH, SMALLEST_SIDE
from acutance.measure._internal import checked_box
from acutance.media.paths import quoted
from acutance.web._background import Background, Update
from acutance.web._fusion_report import write_fusion_report
from acutance.web._pictures import Encoded, encoded, image_of
from acutance.web._saving import Json, Saving


class FusionGuide:
    def __init__(
        self, start: FusionRecipe, output: Path, report: Path | None, *, overwrite: bool
    ) -> None:
        """The page never names a file: these are all that it can have read or written."""
        self._start, self._output, self._report = start, output, report
        self._source = source = replace(start, at=None).source()
        index = start.reference_in(source)
        self._chosen: Json = {
            "frame": source.count // 2 if index is None else index,
            "region": start.region,
            "strength": start.strength,
        }
        recipe = self._recipe_in({"recipe": self._chosen})  # a mistake in it is for the terminal
        self._background = Background[FusionRecipe, Fused](self._fuse, "Fusing…", recipe)
        self._latest: tuple[FusionRecipe, Fused] | None = None
        self.saving = Saving(output, self._save, overwrite=overwrite)
        self.before: Encoded | None = None
        self.after: Encoded | None = None  # the latest that the page was told of

    def start(self) -> Json:
        """A page that is loaded again goes on where it was."""
        source, state = self._source, self._background.state
        first, more = quoted(Path(self._start.inputs[0].name))[1:-1], len(self._start.inputs) - 1
        return {
            "name": f"{first} and {more} more" if more else first,
            "count": source.count,
            "aspect": float(source.aspect),
            "recipe": self._chosen,
            "is_fused": bool(state.doing or state.picture),
            "is_saved": state.recipe == self.saving.saved,
            "is_one_file": True,
            "saves": self.saving.promise,
        }

    def frame(self, request: Json) -> Json:
        index = whole_number("frame", request.get("frame"), 0, self._source.count - 1)
        pixels = self._source.picture_at(index).pixels
        return {
            "name": self._source.name_of(index),
            "size": pixels.shape[1::-1],
            "picture": encoded(image_of(self._source.shown(pixels), 1)).url,
        }

    def order_result(self, request: Json) -> Json:
        recipe, chosen = self._recipe_in(request), request["recipe"]
        assert isinstance(chosen, dict)
        self._chosen = {name: chosen[name] for name in self._chosen}
        self._background.order(recipe)
        return self.result()

    def cancel(self, _: Json) -> Json:
        self._background.cancel()
        return {}

    def result(self) -> Json:
        state = self._background.state
        self.after = state.picture or self.after
        answer = state.for_page()
        if state.finding:
            answer |= {"finding": state.finding.sentence, "command": self._command(state.recipe)}
        return answer

    def order_save(self, request: Json) -> Json:
        recipe = self._recipe_in(request)
        self._fused_for(recipe)
        return self.saving.order(recipe)

    def close(self) -> None:
        self._background.close()

    def _fuse(self, recipe: FusionRecipe, update: Update) -> None:
        plain = replace(recipe, strength=1)
        if self._latest is None or self._latest[0] != plain:
            self._latest = None  # for its memory
            fused = plain.fused(lambda done, total: update(share=done / total))
            self.before = encoded(image_of(fused.shown(fused.fusion.plain_reference()), 1))
            self._latest = plain, fused
        fused = self._latest[1]
        picture = encoded(image_of(fused.shown(fused.fusion.still(recipe.strength)), 1))
        update(finding=fused, picture=picture)

    def _fused_for(self, recipe: FusionRecipe) -> Fused:
        latest = self._latest
        if latest is None or latest[0] != replace(recipe, strength=1):
            raise ArgumentError("these frames have not been fused yet")
        return latest[1]

    def _save(self, recipe: FusionRecipe) -> tuple[str, str]:
        fused, saving, output = self._fused_for(recipe), self.saving, self._output
        summary = recipe.save(fused, output, overwrite=saving.may_replace(output))
        saving.written.add(output)
        if report := self._report:
            write_fusion_report(report, recipe, fused, output, overwrite=saving.may_replace(report))
            saving.written.add(report)
        names = " and ".join(quoted(each) for each in (output, report) if each)
        warnings = (f"Warning: {each}" for each in summary.warnings)
        return "\n".join([*warnings, f"Wrote {names}"]), self._command(recipe)

    def _command(self, recipe: FusionRecipe) -> str:
        return self.saving.repeating(recipe.command(self._output))

    def _recipe_in(self, request: Json) -> FusionRecipe:
        match request.get("recipe"):
            case {"frame": frame, "region": region, "strength": strength}:
                source = self._source
                index = whole_number("frame", frame, 0, source.count - 1)
                if region is not None:
                    region = checked_box(region, *source.size_at(index), SMALLEST_SIDE, "region")
                return replace(
                    self._start,
                    at=source.time_of(index) if source.is_timed else None,
                    frame=None if source.is_timed else index + 1,
                    region=region,
                    strength=number("strength", strength, 0, MOST_STRENGTH),
                )
        raise ArgumentError("the request holds no recipe")
