"""Writes docs/reference/ from the source: python -m tools.reference"""

from pathlib import Path

from tools.reference import _c, _command_line, _python

FOLDER = Path(__file__).parents[2] / "docs" / "reference"
_WRITERS = {"python.md": _python.blocks, "command-line.md": _command_line.blocks, "c.md": _c.blocks}
_NOTICE = "<!-- `make docs` writes this page from the source. Edit the source, not this. -->"


def pages() -> dict[str, str]:
    """Each one's text, by its name."""
    return {name: "\n\n".join([_NOTICE, *blocks()]) + "\n" for name, blocks in _WRITERS.items()}
