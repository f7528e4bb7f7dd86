"""Close approaches, on NASA CARA's real messages."""

import os
import shutil
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from baselines import HERE
from measuring.timing import Timed

import pcflight
from pcflight._core import ffi, lib
from pcflight.conjunction import encounter_plane, plane_pc

# Passes over the messages in one timed call, so that the cost of the call itself does not count.
REPEATS = 100


@pytest.fixture(scope="module")
def conjunctions():
    if not (data := os.environ.get("PCFLIGHT_REFERENCE_DATA")):
        pytest.skip("PCFLIGHT_REFERENCE_DATA is not set")
    return [pcflight.load_cdm(path) for path in sorted(Path(data, "cdm/real").glob("*.cdm"))]


@pytest.fixture(scope="module")
def planes(conjunctions):
    """Rows of the miss and the sigmas on both axes, and the radius."""
    return np.array([[*p.miss_m, *p.sigma_m, p.hbr_m] for p in map(encounter_plane, conjunctions)])


@pytest.fixture(scope="module")
def java(tmp_path_factory):
    """jpype, with Orekit and our loop over it loaded."""
    orekit, jpype = pytest.importorskip("orekit_jpype"), pytest.importorskip("jpype")
    if not shutil.which("javac"):
        pytest.skip("timing Orekit inside the JVM needs javac")
    folder, jars = tmp_path_factory.mktemp("java"), Path(orekit.__file__).parent / "jars" / "*"
    subprocess.run(["javac", "-cp", jars, "-d", folder, HERE / "Laas.java"], check=True)
    jpype.startJVM(classpath=[str(jars), str(folder)])
    return jpype


def minor_axis_first(planes):
    """The order that Orekit expects."""
    return planes[:, [1, 0, 3, 2, 4]].tolist()


def test_disc_against_orekit_in_the_jvm(race, report, planes, java):
    rows, theirs = java.JDouble[:, :](minor_axis_first(planes)), java.JDouble[len(planes)]
    orekit = Timed(partial(java.JClass("Laas").computeAll, rows, theirs, REPEATS))
    for _ in range(100):  # until the JVM has compiled it
        orekit()
    many = [{"miss_m": r[:2], "sigma_m": r[2:4], "hbr_m": r[4]} for r in planes.tolist()] * REPEATS
    packed, pc = ffi.new("pcf_plane[]", many), ffi.new("double[]", len(many))
    done = ffi.new("size_t *")
    ours = Timed(partial(lib.glue_plane_pc, packed, len(many), lib.PCF_PLANE_DISC, pc, done))
    race(ours, orekit)
    np.testing.assert_allclose(list(pc)[: len(planes)], list(theirs), rtol=1e-4, atol=1e-25)
    work, rival = f"Disc integral, mean of {len(planes)} messages", "Orekit `Laas2015` in the JVM"
    report.faster(work, ours.mean / len(many), rival, orekit.mean / len(many), 3)


def test_disc_against_orekit_from_python(race, report, planes, java):
    package = "org.orekit.ssa.collision.shorttermencounter.probability.twod"
    compute, batch = java.JClass(f"{package}.Laas2015")().compute, np.tile(planes, (REPEATS, 1))
    rows = minor_axis_first(batch)
    orekit = Timed(lambda: [compute(*row).getValue() for row in rows])
    ours = Timed(partial(plane_pc, batch[:, :2], batch[:, 2:4], batch[:, 4]))
    race(ours, orekit)
    work, rival = f"The same from Python, in a batch of {len(rows):,}", "Orekit through JPype"
    report.faster(work, ours.mean / len(rows), rival, orekit.mean / len(rows), 10)


def test_whole_assessment(race, report, conjunctions):
    ours = Timed(*(partial(pcflight.assess_conjunction, c) for c in conjunctions))
    race(ours)
    report.compare("`assess_conjunction` with `pc_3d`, median", np.median(ours.least))
    report.compare(f"The same, worst of {len(conjunctions)}", ours.least.max())
