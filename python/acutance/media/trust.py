"""Whose certificates are accepted, on every connection that uses TLS."""

import os
import ssl
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from acutance._errors import ArgumentError
from acutance.media.paths import as_path, check_input, failure


@dataclass(frozen=True)
class Trust:
    """By default, those of the system's authorities."""

    ca_file: str | None = None
    insecure: bool = False

    @classmethod
    def checked(cls, ca_file: object, insecure: object) -> Self:
        if ca_file is None:
            return cls(None, bool(insecure))
        if insecure:
            raise ArgumentError(
                "--ca-file says whom to trust, and --insecure anyone: give one of them"
            )
        check_input(path := as_path("ca_file", ca_file))
        trust = cls(os.fspath(path.absolute()))
        try:
            trust.context()
        except ssl.SSLError as error:
            raise failure("use", path, "it holds no certificate in the PEM format") from error
        return trust

    def for_ffmpeg(self) -> dict[str, str]:
        """FFmpeg 8 verifies nothing unless it is told to, and PyAV's finds no authorities."""
        if self.insecure:
            return {"tls_verify": "0"}
        return {"tls_verify": "1"} | ({"ca_file": bundle} if (bundle := self._bundle()) else {})

    def context(self) -> ssl.SSLContext:
        """For Python's own connections."""
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if self.insecure:
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
            return context
        if bundle := self._bundle():
            context.load_verify_locations(bundle)
        if self.ca_file is None:
            context.load_default_certs()  # Windows' own store
        return context

    def _bundle(self) -> str | None:
        """Python has none on Windows and macOS. Without one, no server is trusted."""
        if bundle := self.ca_file or ssl.get_default_verify_paths().cafile:
            return bundle
        with suppress(ImportError):
            import certifi

            return certifi.where()
        return None
