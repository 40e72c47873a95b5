"""The exceptions that Acutance raises."""


class AcutanceError(Exception):
    """The base of every error that Acutance raises."""


class ArgumentError(AcutanceError, ValueError):
    """An argument has a value that cannot be used."""


class ArgumentTypeError(AcutanceError, TypeError):
    """An argument has the wrong type."""


class FileError(AcutanceError):
    """A file could not be read or written."""


class SourceError(AcutanceError):
    """A stream's source could not be opened, or failed. The end of a source is not an error."""


class OutputError(AcutanceError):
    """A window, a server or a virtual camera could not be opened, or failed."""


class MissingPackageError(AcutanceError, ImportError):
    """A library that the job needs is not installed, or does not load."""
