"""Readers of the files that users bring. `pcflight` exports the public ones."""
