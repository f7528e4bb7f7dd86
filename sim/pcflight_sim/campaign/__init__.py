"""Many independent tasks: on all cores or on Dask, with progress, resumed where they stopped."""

from pcflight_sim.campaign.runner import Campaign

__all__ = ["Campaign"]
