"""From a container or YUV4MPEG2 to frames and packets. Each input implements `_base.VideoInput`."""
