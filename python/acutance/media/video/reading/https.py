"""Fetches a playlist and its segments for FFmpeg, which would not check their certificates."""

import base64
import io
import re
import ssl
from http.client import HTTPException
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote, urljoin, urlsplit

import av

from acutance.media.video.ffmpeg import NetworkError

_LARGEST = 1 << 30  # bytes of one segment
_PLAYLIST = b"#EXTM3U"
_REFERENCE = re.compile(r'^[^#\s].*?(?=\r?$)|(?<=URI=")[^"]*', re.MULTILINE)
_RESERVED = "%/:=&?~#+!$,;'@()*[]"
# By the names of PyAV's exceptions.
_STATUSES = {400: "BadRequest", 401: "Unauthorized", 403: "Forbidden", 404: "NotFound"}


class Fetcher:
    """PyAV's `io_open`, for one connection. A password goes only to the server that it is for."""

    def __init__(self, context: ssl.SSLContext, timeout: float) -> None:
        self.error: NetworkError | None = None  # the latest
        self._timeout = timeout
        self._passwords = request.HTTPPasswordMgrWithDefaultRealm()
        self._fetched: dict[str, bytes] = {}
        # Not `build_opener`, with which a playlist could lead to a file.
        self._opener = request.OpenerDirector()
        for handler in (
            request.ProxyHandler(),
            request.HTTPHandler(),
            request.HTTPSHandler(context=context),
            request.UnknownHandler(),
            request.HTTPCookieProcessor(),
            request.HTTPRedirectHandler(),
            request.HTTPDigestAuthHandler(self._passwords),
            request.HTTPBasicAuthHandler(self._passwords),
            request.HTTPErrorProcessor(),
            request.HTTPDefaultErrorHandler(),
        ):
            self._opener.add_handler(handler)

    def is_playlist(self, url: str) -> bool:
        """Raises `NetworkError`. FFmpeg is then given the same answer."""
        self._fetched[url] = self._get(url, {})
        return self._fetched[url].startswith(_PLAYLIST)

    def __call__(self, url: str, _: int, options: dict[str, str]) -> io.BytesIO:
        """What fails is empty, since PyAV would print an exception."""
        plain = re.sub("^crypto[+:]", "", url)
        try:
            data = self._fetched.pop(url, None) or self._get(plain, options)
            return io.BytesIO(data if plain == url else _decrypted(data, options))
        except NetworkError as error:
            self.error = error
        except av.FFmpegError as error:
            self.error = NetworkError.of(error, [])
        return io.BytesIO()

    def _get(self, url: str, options: dict[str, str]) -> bytes:
        try:
            return self._body_of(self._without_password(url), options)
        except HTTPError as error:
            error.close()
            kind = _STATUSES.get(error.code, "Server" if error.code >= 500 else "")
            raise NetworkError(f"HTTP{kind}Error", f"the server answers {error.code}", "") from None
        except (OSError, HTTPException, ValueError) as error:
            cause = error.reason if isinstance(error, URLError) else error
            reason = getattr(cause, "strerror", None) or "it cannot be fetched"
            raise NetworkError(type(cause).__name__, reason, "") from None

    def _without_password(self, url: str) -> str:
        parts = urlsplit(url)
        bare = parts._replace(netloc=parts.netloc.rpartition("@")[2])
        if parts.username is not None:
            user, password = unquote(parts.username), unquote(parts.password or "")
            self._passwords.add_password(None, f"{bare.scheme}://{bare.netloc}/", user, password)
        return quote(bare.geturl(), _RESERVED)

    def _body_of(self, url: str, options: dict[str, str]) -> bytes:
        start, end = int(options.get("offset", 0)), int(options.get("end_offset", 0))
        headers = {"Range": f"bytes={start}-{end - 1}"} if end else {}
        with self._opener.open(
            request.Request(url, headers=headers), timeout=self._timeout
        ) as reply:
            data: bytes = reply.read(_LARGEST)
            if reply.read(1):
                raise OSError(0, "a segment is too large")
        if data.startswith(_PLAYLIST) and reply.url != url:  # FFmpeg cannot know that it moved
            text = _REFERENCE.sub(lambda found: urljoin(reply.url, found[0]), data.decode())
            return text.encode()
        return data[start:end] if end and reply.status == 200 else data


def _decrypted(data: bytes, options: dict[str, str]) -> bytes:
    """AES-128, for which Python has no library."""
    url = f"crypto:data:application/octet-stream;base64,{base64.b64encode(data).decode()}"
    with av.open(url, format="data", options={key: options[key] for key in ("key", "iv")}) as file:
        return b"".join(map(bytes, file.demux()))
