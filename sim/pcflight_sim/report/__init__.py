"""The harness's results as tables, JSON and CSV."""
