"""Where sharpened frames go. Each kind implements `_base.Sink`."""
