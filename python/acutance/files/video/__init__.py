"""Video files and pipes, through PyAV."""
