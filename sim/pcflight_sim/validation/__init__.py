"""The core's metrics against Monte Carlo, on drawn cases."""
