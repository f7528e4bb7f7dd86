"""The whole assessment of a close approach."""

from pcflight.conjunction.data import Conjunction, ConjunctionResult


def assess_conjunction(
    conjunction: Conjunction,
    *,
    window_s: float | None = None,
    shared_density: bool = False,
    scale_range: tuple[float, float] | None = None,
    threshold: float = 1e-4,
) -> ConjunctionResult:
    """Every method on one close approach. Raises `InputError` if none can be applied."""
    raise NotImplementedError
