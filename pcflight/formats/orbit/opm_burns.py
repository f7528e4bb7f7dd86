"""An OPM's manoeuvres as impulses in RIC. One that is not used is reported or refused."""

import math

import numpy as np

from pcflight.errors import InputError, quoted
from pcflight.formats.ccsds.frames import RTN, TNW, is_earth_fixed, local_axes, same_axes
from pcflight.formats.orbit.opm import Burn, Opm
from pcflight.formats.text import naming
from pcflight.scenario import Array, Maneuver, Scenario, horizon, mean_motion

# The RIC axes rotate by 18° in this time, which changes the size of the impulse by under 1%.
_LONGEST_BURN_ORBITS = 0.05


def impulses(
    message: Opm, scenario: Scenario, index: int, turn: Array
) -> tuple[list[Maneuver], list[str]]:
    """The burns of the scenario's module `index`, and what the user should know about them.

    `turn` is the rotation from the message's inertial axes to the scenario's.
    """
    burns, warnings = _within_horizon(message, scenario)
    # A burn in RTN is already in RIC. Any other needs the orbit at its time, for the axes.
    needs_axes = any(burn.frame not in RTN for _, burn in burns)
    with_j2 = "j2" in scenario.state_forces
    state_inertial, state_time_s = scenario.states[index], 0.0
    maneuvers = []
    for time_s, burn in sorted(burns, key=lambda timed: timed[0]):
        delta_v_ric = burn.delta_v_m_s
        if needs_axes:
            with naming(f"the manoeuvre on line {burn.line}"):
                state_inertial = _coast(state_inertial, time_s - state_time_s, with_j2)
                delta_v_inertial = _delta_v_inertial(burn, message, state_inertial, turn)
                delta_v_ric = local_axes(state_inertial, "RTN").T @ delta_v_inertial
            state_inertial = state_inertial + np.concatenate([np.zeros(3), delta_v_inertial])
            state_time_s = time_s
        maneuvers.append(Maneuver(scenario.names[index], time_s, tuple(delta_v_ric.tolist())))
    if maneuvers:
        warnings.append(
            "each manoeuvre is taken as one impulse at mid-burn, with no execution error, "
            "since an OPM gives none"
        )
    return maneuvers, warnings


def _within_horizon(message: Opm, scenario: Scenario) -> tuple[list[tuple[float, Burn]], list[str]]:
    rate = mean_motion(scenario)
    longest_s = _LONGEST_BURN_ORBITS * math.tau / rate
    burns, warnings = [], []
    for burn in message.burns:
        start_s = burn.ignition.seconds_since(message.epoch)
        subject = f"the manoeuvre on line {burn.line}"
        if start_s < 0 and start_s + burn.duration_s <= 0:
            warnings.append(f"{subject} is before the epoch, and taken as part of the state")
        elif start_s > horizon(scenario, rate):
            warnings.append(f"{subject} is past the horizon, at {start_s:.0f} s, and has no effect")
        elif start_s < 0:
            raise InputError(
                f"{subject} is under way at the epoch; give a state from before or after"
            )
        elif burn.duration_s > longest_s:
            raise InputError(
                f"{subject}: MAN_DURATION is {burn.duration_s:g} s, too long for one impulse; "
                f"split it into burns of at most {math.floor(longest_s)} s"
            )
        else:
            burns.append((start_s + burn.duration_s / 2, burn))
    return burns, warnings


def _delta_v_inertial(burn: Burn, message: Opm, state_inertial: Array, turn: Array) -> Array:
    if burn.frame in RTN + TNW:
        return local_axes(state_inertial, burn.frame) @ burn.delta_v_m_s
    if same_axes(burn.frame, message.frame) and not is_earth_fixed(burn.frame):
        return turn @ burn.delta_v_m_s
    raise InputError(
        f"MAN_REF_FRAME: {quoted(burn.frame)} is not supported with REF_FRAME {message.frame}; "
        "give RTN, TNW, or the state's frame if that is inertial"
    )


def _coast(state: Array, time_s: float, with_j2: bool) -> Array:
    """The state at a burn, only to find its axes; drag rotates them too little to matter."""
    from pcflight.orbit import orbit_propagate

    exact = np.zeros((6, 6))
    return orbit_propagate(state, exact, time_s, state_forces=["j2"] if with_j2 else [])[0]
