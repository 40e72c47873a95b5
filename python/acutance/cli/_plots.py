"""The file of `--plot`."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from acutance._arguments import listed
from acutance._errors import ArgumentError
from acutance._packages import needs
from acutance.cli._reporting import tell
from acutance.files._paths import as_path, check_output, quoted, whole_or_nothing, writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")


def checked_plot(name: str | None, *, overwrite: bool, input: Path | None) -> Path | None:
    """Before any work is done."""
    if name is None:
        return None
    path = as_path("--plot", name)
    with needs("matplotlib", "--plot"):
        import_module("matplotlib.figure")
    if path.suffix.lower() not in _SUFFIXES:
        raise ArgumentError(f"the plot {quoted(path)} must end in {listed(_SUFFIXES)}")
    check_output(path, overwrite=overwrite, input=input)
    return path


def save_plot(figure: "Figure", path: Path, *, overwrite: bool) -> None:
    with whole_or_nothing(path, overwrite=overwrite) as draft, writing(path):
        figure.savefig(draft, format=path.suffix.lower()[1:])
    tell(f"Wrote {quoted(path)}")
