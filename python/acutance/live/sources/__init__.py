"""Where frames come from. Each kind implements `_base.Source`."""
