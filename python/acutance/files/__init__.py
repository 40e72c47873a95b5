"""Video files and stills."""
