"""The evidence for a fused still, as one HTML file."""

import hashlib
import html
from pathlib import Path
from string import Template

import acutance
from acutance._pixels import Pixels
from acutance.files import Fused, FusionRecipe
from acutance.media.drafts import whole_or_nothing
from acutance.media.paths import quoted, reading, writing
from acutance.web._assets import asset
from acutance.web._pictures import encoded, image_of, overview_of

_MOST_DIGESTS = 100


def write_fusion_report(
    path: Path, recipe: FusionRecipe, fused: Fused, output: Path, *, overwrite: bool
) -> None:
    source, fusion, account = fused.source, fused.fusion, fused.account
    whole = source.shown(fused.reference.pixels)
    files = [*source.files[:_MOST_DIGESTS], output]
    more = len(source.files) - _MOST_DIGESTS

    def url(pixels: Pixels) -> str:
        return encoded(image_of(fused.shown(pixels), 1)).url

    texts = {
        "name": recipe.inputs[0].name,
        "finding": fused.sentence,
        "reference_name": source.name_of(account.reference),
        "reference": url(fusion.plain_reference()),
        "mean": url(fusion.still(0)),
        "result": url(fusion.still(recipe.strength)),
        "overview": overview_of(whole, 1),
        "size": f"0 0 {whole.shape[1]} {len(whole)}",
        "region": "M{0} {1}h{2}v{3}h-{2}z".format(*fusion.region),
        "count": str(source.count),
        "bars": "".join(f"M{n} 1h1v-{share:.2f}h-1z" for n, share in account.shares.items()),
        "first": source.name_of(0),
        "last": source.name_of(source.count - 1),
        "measured": _measured(fused, recipe.strength),
        "command": recipe.command(output),
        "version": acutance.__version__,
        "digests": "\n".join(f"{_digest_of(each)}  {quoted(Path(each.name))}" for each in files),
        "unlisted": f"{more:,} more of the inputs are not listed." if more > 0 else "",
    }
    frames = (
        f'<figure><img src="{url(pixels)}" alt="">'
        f"<figcaption>{html.escape(_caption_of(fused, index))}</figcaption></figure>"
        for index, pixels in fusion.aligned_frames().items()
    )
    document = Template(asset("fusion-report.html")).substitute(
        {name: html.escape(text) for name, text in texts.items()},
        style=asset("common.css") + asset("sheet.css"),
        frames="".join(frames),
    )
    with whole_or_nothing(path, overwrite=overwrite, inputs=source.files) as draft, writing(path):
        draft.write_text(document, "utf-8", "replace")


def _caption_of(fused: Fused, index: int) -> str:
    account, name = fused.account, fused.source.name_of(index).removeprefix("the frame at ")
    if index == account.reference:
        return f"{name}: the reference"
    share = account.shares.get(index)
    return f"{name}: {'left out' if share is None else f'{share:.0%} agrees'}"


def _measured(fused: Fused, strength: float) -> str:
    account = fused.account
    if account.used == 1:
        return "Nothing was deconvolved. The result is the reference frame, as Auto enlarges it."
    halo = f", and the camera's own sharpening of {account.halo:.2f}" if account.halo else ""
    air = " The air shimmers, so its bending and glow were undone too." * account.shimmers
    return (
        f"A frame differs from the mean by {account.noise:.1f} of 255. Neighbours share some of "
        f"their errors, so the frames are worth {account.worth:.0f} independent ones. "
        f"A Gaussian blur of {account.blur:.2f} pixels was undone{halo}, at a strength of "
        f"{strength:g}.{air}"
    )


def _digest_of(file: Path) -> str:
    with reading(file), file.open("rb") as opened:
        return hashlib.file_digest(opened, "sha256").hexdigest()
