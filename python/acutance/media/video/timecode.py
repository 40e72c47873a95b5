"""SMPTE timecodes, which count frames as if the rate were a whole number."""

import re
from fractions import Fraction


def advanced(timecode: str, frames: int, rate: Fraction) -> str:
    """One that cannot be read comes back as it is.

    >>> advanced("00:00:59;29", 1, Fraction(30000, 1001))
    '00:01:00;02'
    """
    parts = re.fullmatch(r"([0-9]{1,2}):([0-9]{2}):([0-9]{2})([:;.])([0-9]{2,3})", timecode)
    if parts is None or not (whole := round(rate)):
        return timecode
    hours, minutes, seconds, frame = (int(parts[group]) for group in (1, 2, 3, 5))
    # A drop-frame code skips numbers at the start of each minute, but for every tenth.
    skipped = whole // 15 if parts[4] != ":" and whole % 30 == 0 else 0
    minutes += 60 * hours
    count = (60 * minutes + seconds) * whole + frame - skipped * (minutes - minutes // 10) + frames

    tens, rest = divmod(count, 600 * whole - 9 * skipped)
    count += skipped * (9 * tens + max(rest - skipped, 0) // (60 * whole - skipped))
    seconds, frame = divmod(count, whole)
    return (
        f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{parts[4]}{frame:02}"
    )
