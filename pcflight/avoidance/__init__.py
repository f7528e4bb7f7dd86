"""Avoidance burns. The flight core plans them; `pcflight` is the public home of these names."""
