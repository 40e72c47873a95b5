"""The C API, from its header.

A comment that stands alone begins a section, and its first sentence is the title.
"""

import re
from collections.abc import Iterator
from pathlib import Path

_HEADER = Path(__file__).parents[2] / "cpp/include/acutance.h"
_COMMENT = re.compile(r"^/\*(.*?)\*/(\n\n)?", re.DOTALL | re.MULTILINE)


def blocks() -> Iterator[str]:
    yield "# C API"
    yield (
        "This is the header `acutance.h`, for C99 and C++. [Embedding in C](../embedding.md) shows "
        "how to build and use it. A call that returns an `acutance_status` gives "
        "`ACUTANCE_BAD_ARGUMENT` for a null pointer or a number out of range."
    )
    header = _HEADER.read_text("utf-8")
    body = header[header.index("/* Constants") : header.rindex("#ifdef __cplusplus")]
    _, *parts = _COMMENT.split(body)
    for comment, stands_alone, code in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        prose = re.sub(r"\n \* ?", "\n", comment).strip()
        if stands_alone:
            title, _, prose = prose.partition(".")
            yield f"## {title}"
        if prose:
            yield re.sub(r"\b(acutance|ACUTANCE)_\w+", r"`\g<0>`", prose.strip())
        if code.strip():
            yield f"```c\n{_without_export_marks(code.strip())}\n```"


def _without_export_marks(code: str) -> str:
    mark = "ACUTANCE_API "
    return re.sub(rf"^{mark}|^ {{{len(mark)}}}", "", code, flags=re.MULTILINE)
