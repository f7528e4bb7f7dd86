"""The firmware's side of the protocol, on the host board."""

import struct
from dataclasses import replace

import numpy as np
import pytest
from clusters import in_line, random_cluster

import pcflight
from pcflight_sim.rig.errors import ResetError, RigError
from pcflight_sim.rig.packets import Kind
from pcflight_sim.rig.wire import LAYOUTS, Table, ask

PAIR = in_line(0, 40)
JOB = 77


def words(*values):
    return struct.pack(f">{len(values)}I", *values)


def load(link, scenario=PAIR):
    question = ask(scenario)
    link.request(Kind.BEGIN, JOB, question.settings)
    link.request(Kind.PUT, JOB, words(Table.MODULES, 0) + question.tables[Table.MODULES])


def test_it_introduces_itself(board):
    identity = board.identity
    assert (identity.name, identity.version) == ("host", pcflight.__version__)
    assert (identity.self_test, identity.max_modules, identity.max_maneuvers) == ("ok", 64, 256)


def test_varied_clusters_get_the_hosts_bits(board, check_bits):
    rng = np.random.default_rng(1)
    for method in ("published", "refined") * 10:
        check_bits(board, random_cluster(rng, method=method, effort=1))


def test_forces_and_burns_get_the_hosts_bits(board, check_bits, on_orbit):
    check_bits(board, on_orbit)


def test_the_inertial_frame_gets_the_hosts_bits(board, check_bits, on_orbit):
    states = on_orbit.states + np.array([6.8e6, 0, 0, 0, 5400, 5400])
    orbit = {"frame": "inertial", "mean_motion_rad_s": None, "inclination_deg": None}
    check_bits(board, replace(on_orbit, states=states, **orbit))


def test_a_faulty_module_gets_the_hosts_bits(board, check_bits):
    check_bits(board, in_line(0, np.nan, 90, 200, radii_m=[1, 1, 1, -1], method="refined"))


@pytest.mark.slow
def test_the_largest_cluster_with_every_cross_covariance_fits(board, check_bits):
    line = in_line(*range(0, 64_000, 1000), method="refined", threshold=1e-3)
    crosses = {(a, b): line.covariances[0] / 100 for a in line.names for b in line.names if a < b}
    largest = replace(line, cross_covariances=crosses, horizon_s=300, step_s=100)
    check_bits(board, largest)
    burns = [pcflight.Maneuver(line.names[i % 64], 100 + i // 64, (0, 1e-4, 0)) for i in range(256)]
    check_bits(board, replace(largest, maneuvers=burns, method="published"))
    check_bits(board, PAIR)


def test_time_slices_and_stack_are_measured(board, check_bits):
    cost = check_bits(board, in_line(0, 40, 80, 120))
    assert 0 < cost.longest_slice_s < cost.time_s
    assert cost.slices > 2
    assert 256 < cost.stack_bytes < 32_768


def test_a_number_is_big_endian_on_the_wire():
    record = ask(in_line(1.5, 40)).tables[Table.MODULES]
    assert record[8:16] == bytes.fromhex("3ff8000000000000")


def test_repeating_a_request_does_no_more_work_and_loses_no_data(board):
    link = board.link
    load(link)
    first = link.request(Kind.RUN, JOB, words(0, 100, 0))
    load(link, in_line(0, 999))
    assert link.request(Kind.RUN, JOB, words(0, 100, 0)) == first
    link.request(Kind.RUN, JOB, words(1, 100, board.identity.ticks_per_s))
    pair = np.frombuffer(link.request(Kind.GET, JOB, words(4, 0)), LAYOUTS[Table.PAIRS].dtype)
    assert pair["pc_hybrid"] == pcflight.assess(PAIR).pairs[0].pc_hybrid


@pytest.mark.parametrize(
    ("kind", "job", "body"),
    [
        (Kind.RUN, JOB, words(0, 100, 0)),  # before the modules
        (Kind.PUT, JOB, words(0, 1) + bytes(384)),  # leaves a gap
        (Kind.GET, JOB, words(4, 0)),  # would be the last job's results
        (Kind.GET, JOB + 1, words(4, 0)),
        (Kind.GET, 0, words(4, 0)),
    ],
)
def test_nothing_is_answered_from_partial_or_old_data(board, check_bits, kind, job, body):
    check_bits(board, PAIR)
    board.link.request(Kind.BEGIN, JOB, ask(PAIR).settings)
    with pytest.raises(ResetError):
        board.link.request(kind, job, body)


@pytest.mark.parametrize(
    ("kind", "body", "cause"),
    [
        (Kind.HELLO, b"x", "malformed"),
        (Kind.BEGIN, ask(PAIR).settings + bytes(8), "malformed"),
        (Kind.PUT, b"", "malformed"),
        (Kind.PUT, words(0, 0) + bytes(383), "malformed"),
        (Kind.PUT, words(0, 2) + bytes(384), "malformed"),
        (Kind.PUT, words(3, 0), "unsupported"),
        (Kind.RUN, words(0, 100), "malformed"),
        (Kind.RUN, words(0, 100_001, 0), "too large"),
        (Kind.RUN, words(0, 100, 2**32 - 1), "too large"),
        (Kind.GET, words(0, 0), "unsupported"),
        (Kind.GET, words(4), "malformed"),
    ],
    ids=lambda value: len(value) if isinstance(value, bytes) else None,
)
def test_a_bad_request_is_refused(board, kind, body, cause):
    load(board.link)
    with pytest.raises(RigError, match=f"refused {kind.name}: {cause}"):
        board.link.request(kind, JOB, body)


@pytest.mark.parametrize(
    ("offset", "value", "cause"),
    [(0, 2, "unsupported"), (4, 65, "too large"), (8, 2017, "too large"), (12, 257, "too large")],
)
def test_a_scenario_past_the_limits_is_refused(board, offset, value, cause):
    settings = bytearray(ask(PAIR).settings)
    settings[offset : offset + 4] = words(value)
    with pytest.raises(RigError, match=cause):
        board.link.request(Kind.BEGIN, JOB, bytes(settings))
