"""Explains a library that is missing, at the point where it is first needed."""

from collections.abc import Iterator
from contextlib import contextmanager

from acutance._errors import MissingPackageError


@contextmanager
def needs(package: str, job: str) -> Iterator[None]:
    """Wraps the imports for `job`. `package` is the name that pip knows the library by."""
    try:
        yield
    except MissingPackageError:
        raise
    except ImportError as error:
        if package == "opencv-python" and ".so" in str(error):
            advice = (
                "Install the system's libraries (apt install libgl1 libglib2.0-0), or, if you need "
                "no window, replace opencv-python with opencv-python-headless."
            )
        else:
            advice = f"Install it with: pip install {package}"
        raise MissingPackageError(
            f"{job} needs {package}, which did not load ({error}). {advice}"
        ) from error
