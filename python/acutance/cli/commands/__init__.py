"""One module for each command. They import what does the work only when they are run."""
