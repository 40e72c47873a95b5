"""YUV4MPEG2 is refused clearly, or passes through with its samples as they were."""

from pathlib import Path

import acutance as ac
from acutance.media.video import y4m

SEEDS = [
    b"YUV4MPEG2 W4 H2 F25:1 Ip A1:1 C420jpeg\n" + 2 * (b"FRAME\n" + bytes(range(12))),
    b"YUV4MPEG2 W3 H3 F30000:1001 It Cmono XCOLORRANGE=FULL\nFRAME Ip\n" + bytes(9),
    b"YUV4MPEG2 W2 H1 C444p10 A0:0\nFRAME\n" + bytes(12),
    *(
        b"YUV4MPEG2 W%d H%d %s\nFRAME\n" % (width, height, field) + bytes(24)
        for width, height in [(1, 1), (2, 3), (22_000, 22_000), (499_999_999, 1)]
        for field in b"F999999999:1 F1:999999999 A999999999:1 Ib C444alpha C411 C444p16".split()
    ),
]
WORDS = [*(f" C{name}" for name in y4m.PIXEL_FORMATS), "FRAME\n", "999999999", "22000", " Im"]


def check(data):
    Path("in.y4m").write_bytes(b"YUV4MPEG2 " + data[10:])
    try:
        frames = ac.process("in.y4m", "once.y4m", ac.Gaussian(amount=0), overwrite=True).frames
    except ac.FileError:
        return
    assert 0 < frames <= data.count(b"FRAME")
    ac.process("once.y4m", "twice.y4m", ac.Gaussian(amount=0), overwrite=True)
    assert Path("once.y4m").read_bytes() == Path("twice.y4m").read_bytes()
