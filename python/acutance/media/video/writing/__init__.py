"""From frames and packets to a container, YUV4MPEG2 or a live recording."""
