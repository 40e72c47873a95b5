"""Video files, sequences and pipes, through PyAV.

`_transcode` takes a job through `reading`, `_filtering` and `writing`, on the threads of
`_pipeline`, or hands it to `_splitting`. Before that, `_ranging`, `_setup` and `_sizing` decide
how; after it, `holdings` tells what was lost. The other modules describe frames and formats.
"""
