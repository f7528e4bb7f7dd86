"""State, transition matrix and RIC frame against Orekit, set up so that it needs no data files."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from orbits import AIR, BOTH, EXACT, ORBITS, period

from pcflight import earth
from pcflight.kernels import inertial_to_ric, orbit_propagate, orbit_transition

pytestmark = pytest.mark.slow
LOAD = 0.05


@pytest.fixture(scope="module")
def java():
    orekit = pytest.importorskip("orekit_jpype", reason="orekit-jpype is not installed")
    if shutil.which("java") is None:
        pytest.skip("Java is not installed")
    import faulthandler

    import jpype

    # The virtual machine uses segmentation faults for its own ends.
    faulthandler.disable()
    orekit.initVM(vmargs="-XX:TieredStopAtLevel=1,-XX:+UseSerialGC")
    org = jpype.JPackage("org")
    return SimpleNamespace(
        orekit=org.orekit,
        ode=org.hipparchus.ode.nonstiff,
        space=org.hipparchus.geometry.euclidean.threed,
        frame=org.orekit.frames.FramesFactory.getGCRF(),
        epoch=org.orekit.time.AbsoluteDate.ARBITRARY_EPOCH,
    )


def coordinates(java, state):
    position, velocity = (java.space.Vector3D(*part) for part in np.split(state, 2))
    return java.orekit.utils.PVCoordinates(position, velocity)


def numbers(found):
    return np.append(found.getPosition().toArray(), found.getVelocity().toArray())


def drag(java):
    orekit, space = java.orekit, java.space
    # A sphere looks the same at any angle, so its frame needs the Earth's rate alone.
    spin = space.Vector3D(0.0, 0.0, earth.SPIN_RAD_S)
    turning = orekit.frames.Transform(java.epoch, space.Rotation.IDENTITY, spin)
    body_frame = orekit.frames.Frame(java.frame, turning, "turning")
    sphere = orekit.bodies.OneAxisEllipsoid(earth.RADIUS_M, 0.0, body_frame)
    air = orekit.models.earth.atmosphere.SimpleExponentialAtmosphere(
        sphere, AIR.density_kg_m3, AIR.altitude_m, AIR.scale_height_m
    )
    return orekit.forces.drag.DragForce(air, orekit.forces.drag.IsotropicDrag(LOAD, 1.0))


def flown_by_orekit(java, state, time_s):
    orekit, mu = java.orekit, earth.MU_M3_S2
    integrator = java.ode.DormandPrince853Integrator(1e-3, 30.0, 1e-8, 1e-13)
    propagator = orekit.propagation.numerical.NumericalPropagator(integrator)
    propagator.setOrbitType(orekit.orbits.OrbitType.CARTESIAN)
    oblate = orekit.forces.gravity.J2OnlyPerturbation(mu, earth.RADIUS_M, earth.J2, java.frame)
    propagator.addForceModel(oblate)
    propagator.addForceModel(drag(java))
    orbit = orekit.orbits.CartesianOrbit(coordinates(java, state), java.frame, java.epoch, mu)
    propagator.setInitialState(orekit.propagation.SpacecraftState(orbit).withMass(1.0))
    harvester = propagator.setupMatricesComputation("transition", None, None)
    end = propagator.propagate(java.epoch.shiftedBy(float(time_s)))
    transition = harvester.getStateTransitionMatrix(end).getData()
    return numbers(end.getPVCoordinates()), np.array(transition)[:6, :6]


@pytest.mark.parametrize("name", ["circular", "retrograde", "eccentric"])
def test_one_orbit_with_j2_and_drag(java, name):
    state, time_s = ORBITS[name], period(ORBITS[name])
    model = {"state_forces": BOTH, "atmosphere": AIR, "drag_area_to_mass_m2_kg": LOAD}
    expected, transition = flown_by_orekit(java, state, time_s)
    found, _ = orbit_propagate(state, EXACT, time_s, **model)
    scale = np.repeat([1, time_s / 6], 3)
    units = scale[:, None] / scale
    error = (orbit_transition(state, time_s, **model) - transition) * units
    assert np.linalg.norm((found - expected) * scale) < 0.005
    assert np.abs(error).max() < 2e-7 * np.abs(transition * units).max()


def test_the_ric_frame_is_orekits_qsw(java):
    reference = ORBITS["eccentric"]
    state = reference + np.array([120, -800, 300, 0.3, -0.2, 0.1])
    qsw = java.orekit.frames.LOFType.QSW
    transform = qsw.transformFromInertial(java.epoch, coordinates(java, reference))
    expected = numbers(transform.transformPVCoordinates(coordinates(java, state)))
    assert inertial_to_ric(reference, state, EXACT)[0] == pytest.approx(expected, abs=1e-8, rel=0)
