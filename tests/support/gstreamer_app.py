"""An application with the element in it, for the system's Python, which has GStreamer's bindings.

It does the steps that are pickled on standard input, and pickles the frames and the errors.
"""

import pickle
import sys

import gi

gi.require_versions({"Gst": "1.0", "GstVideo": "1.0"})
from gi.repository import Gst, GstVideo  # noqa: E402


class App:
    def __init__(self):
        self.pipeline = Gst.parse_launch("acutance name=it ! appsink name=out sync=0 async=0")
        self.element, self.sink = map(self.pipeline.get_by_name, ("it", "out"))
        self.pad = self.element.get_static_pad("sink")
        self.pipeline.set_state(Gst.State.PLAYING)
        self.pad.send_event(Gst.Event.new_stream_start("test"))
        self.frames, self.info = [], None

    def caps(self, text):
        is_first, caps = self.info is None, Gst.Caps.from_string(text)
        self.info = GstVideo.VideoInfo.new_from_caps(caps)
        self.pad.send_event(Gst.Event.new_caps(caps))
        if is_first:
            self._segment()

    def set(self, name, value):
        self.element.set_property(name, value)

    def flush(self):
        self.pad.send_event(Gst.Event.new_flush_start())
        self.pad.send_event(Gst.Event.new_flush_stop(True))
        self._segment()

    def frame(self, data, discont=False, planes=None, seconds=None, interlaced=False):
        """`planes` has an offset and a stride for each."""
        buffer, info = Gst.Buffer.new_wrapped(data), self.info
        if discont:
            buffer.set_flags(Gst.BufferFlags.DISCONT)
        if seconds is not None:
            buffer.pts = round(seconds * Gst.SECOND)
        if interlaced:
            buffer.set_flags(Gst.BufferFlags(GstVideo.VideoBufferFlags.INTERLACED))
        if planes:
            offsets, strides = zip(*planes, *[(0, 0)] * (4 - len(planes)), strict=True)
            form = info.finfo.format, info.width, info.height
            GstVideo.buffer_add_video_meta_full(buffer, 0, *form, len(planes), offsets, strides)
        if self.pad.chain(buffer) == Gst.FlowReturn.OK:
            result = self.sink.emit("pull-sample").get_buffer()
            self.frames.append(result.extract_dup(0, result.get_size()))

    def end(self):
        bus = self.pipeline.get_bus()
        errors = iter(lambda: bus.pop_filtered(Gst.MessageType.ERROR), None)
        said = [each.parse_error()[0].message for each in errors]
        self.pipeline.set_state(Gst.State.NULL)
        return self.frames, said

    def _segment(self):
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        self.pad.send_event(Gst.Event.new_segment(segment))


if __name__ == "__main__":
    Gst.init(None)
    app = App()
    for name, *arguments in pickle.load(sys.stdin.buffer):
        getattr(app, name)(*arguments)
    pickle.dump(app.end(), sys.stdout.buffer)
