"""What pages and reports are built from."""

from importlib.resources import files


def asset(name: str) -> str:
    return (files(__package__) / "pages" / name).read_text("utf-8")


def _contours() -> str:
    """Where each model of size 1 vanishes, in cycles a pixel. A Gaussian falls to a tenth."""
    rings = (0.61, 1.117, *(n / 2 + 0.12 for n in range(3, 7)))
    lines = "".join(f"M{side * n} -60V60" for n in range(1, 9) for side in (-1, 1))
    return (
        '<g class="disc">' + "".join(f'<circle r="{each:g}"/>' for each in rings) + "</g>"
        f'<g class="motion"><path d="{lines}"/></g><g class="gaussian"><circle r="0.342"/></g>'
    )


CONTOURS = _contours()
