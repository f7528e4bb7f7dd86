"""The experiments of the papers that the library is built on, run on stated inputs."""

from importlib import import_module

from pcflight import InputError
from pcflight_sim.studies.study import Study

__all__ = ["STUDIES", "Study", "run_study"]

# Name: module, and what it answers. The module has a function of that name.
STUDIES = {
    "horizon": ("cluster_flight", "how far ahead to predict"),
    "forces": ("cluster_flight", "the 16 combinations of J2 and drag"),
    "covariance-size": ("error_analysis", "Pc against the size of the covariance"),
    "plane-angle": ("error_analysis", "Pc against the angle between the orbits"),
    "in-track-ratio": ("error_analysis", "Pc against the length of the covariance"),
    "approximation": ("error_analysis", "the exact Pc against that of a constant density"),
    "two-factor": ("two_factor", "Pc when each object's covariance has its own scale"),
    "density": ("density", "the Gauss-Markov processes of the density's error"),
    "radar-fit": ("radar_fit", "a three-day fit, predicted with and without density noise"),
    "orientation": ("cross_correlation", "Pc against the ellipse's angle and aspect ratio"),
    "cross-covariance": ("cross_correlation", "a cluster with and without cross-covariance"),
    "prediction-span": ("prediction_span", "a crossing with and without cross-covariance"),
}


def run_study(name: str) -> Study:
    """Compute the study of that name. The same name always gives the same numbers."""
    if name not in STUDIES:
        from pcflight.formats.fields import nearest

        close = nearest(name.lower(), STUDIES)
        mend = f"did you mean {close}?" if close else f"give one of {', '.join(STUDIES)}"
        raise InputError(f"{name}: is not a study; {mend}")
    module = import_module(f"{__name__}.{STUDIES[name][0]}")
    study: Study = getattr(module, name.replace("-", "_"))()
    return study
