"""Video files and pipes, through PyAV.

`_transcode` takes a job through `reading`, `_filtering` and `writing`, on the threads of
`_pipeline`. The other modules describe frames and formats for all three.
"""
