"""Fast sharpening for live video, video files and stills."""

from acutance._imports import on_first_use as _on_first_use

_load, __all__ = _on_first_use(globals())


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib import metadata

        return metadata.version("acutance")
    return _load(name)


def __dir__() -> list[str]:
    return __all__
