"""Timing, counting and reporting for the host benchmarks."""
