"""Sources of frames, the stream that sharpens them, and sinks that show or keep them."""
