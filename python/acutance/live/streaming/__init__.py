"""Video that is written as it happens: to a recording, a pipe or a server."""
