"""Jobs on video.

`_transcode` takes a job's frames through `_frame_chain` and `_muxing`, on the threads of
`_pipeline`, or hands it to `_splitting`. Before that, `_setup` and `_sizing` decide how.
"""
