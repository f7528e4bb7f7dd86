"""What release 0.2 added to the records, and firmware and recordings that lack it."""

import json
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from clusters import NAVIGATION, in_line

from pcflight import Maneuver
from pcflight._core import lib
from pcflight.plans import assess_failures
from pcflight_sim.rig import link, packets, wire
from pcflight_sim.rig.board import Board
from pcflight_sim.rig.errors import RigError
from pcflight_sim.rig.packets import Kind
from pcflight_sim.rig.recording import read_recording
from pcflight_sim.rig.wire import LAYOUTS, RESULT, Table, answer_here, compare

RECORDING_OF_0_1 = Path(__file__).parents[2] / "surface/stored/1/recording.jsonl"
RUN = ("string-of-pearls", "--cycles", 2)
PLAN = in_line(
    0,
    200,
    method="refined",
    threshold=1e-6,
    maneuvers=[Maneuver("A", 900, (0, 0, 1e-3)), Maneuver("B", 60, (0, -0.05, 0))],
)
PAIRS, RISKS = LAYOUTS[Table.PAIRS], LAYOUTS[Table.RISKS]


def changed(records, layout, key, change):
    array = np.frombuffer(records, layout.dtype).copy()
    array[key] = change(array[key])
    return array.tobytes()


def without_additions(records, layout, prefix=""):
    """As release 0.1 gives them."""
    records = changed(records, layout, f"{prefix}pc_counted", np.zeros_like)
    if layout is PAIRS:
        return changed(records, layout, "flags", lambda flags: flags & 0x3F0F)
    if layout is RESULT:
        records = changed(records, layout, "motion", np.zeros_like)
    return changed(records, layout, f"{prefix}pc_error", np.zeros_like)


@pytest.fixture
def firmware_of_0_1(monkeypatch):
    """Make the host's firmware answer as that release did, and state the given minor version."""

    def install(minor=1):
        tables, encode = {}, link.encode

        def remember_table(packet, *more):
            tables[packet.tag] = packet.body[3:4]
            return encode(packet, *more)

        def decode(frame):
            packet = packets.decode(frame)
            body = packet.body
            if packet.kind == Kind.HELLO:
                body = body[:16] + struct.pack(">III", 0, minor, 0) + body[28:]
            elif packet.kind == Kind.RUN:
                body = body[:24] + without_additions(body[24:], RESULT, "cluster.")
            elif packet.kind == Kind.GET:
                body = without_additions(body, LAYOUTS[Table(ord(tables[packet.tag]))])
            return replace(packet, body=body)

        monkeypatch.setattr(link, "encode", remember_table)
        monkeypatch.setattr(link, "decode", decode)

    return install


def test_a_recording_of_release_0_1_replays_whole(hil):
    done = hil("--replay", RECORDING_OF_0_1, "--json")
    assert [cycle["cycle"] for cycle in done.json["cycles"]] == ["1", "2"]
    assert done.json["reference"]["values_differing"] == 0
    assert all(cycle["cluster"]["pc_counted"] > 0 for cycle in done.json["cycles"])
    # The status, 11 values of the result, 9 of each module and 16 of each pair.
    assert done.json["replay"]["values_compared"] == 2 * (1 + 11 + 3 * 9 + 3 * 16)
    assert not any(word in done.err for word in ("pc_counted", "flags", "work"))
    assert "Release 0.1 has no pc_counted" in hil("--replay", RECORDING_OF_0_1).out


def test_firmware_of_release_0_1_agrees_and_its_recording_says_what_it_was(
    hil, firmware_of_0_1, monkeypatch, tmp_path
):
    current = hil(*RUN, "--json").json
    firmware_of_0_1()
    done = hil(*RUN, "--json", "--record", tmp_path / "run")
    assert (done.status, done.err, done.json["cycles"]) == (0, "", current["cycles"])
    assert "Release 0.1 has no pc_counted" in hil(*RUN).out
    assert read_recording(str(tmp_path / "run")).answers[0].version == "0.1.0"
    monkeypatch.setattr(link, "decode", packets.decode)
    assert hil("--replay", tmp_path / "run").status == 0


def test_current_firmware_that_leaves_the_additions_out_is_caught(hil, firmware_of_0_1):
    firmware_of_0_1(minor=2)
    done = hil(*RUN)
    assert (done.status, "THE TARGET DISAGREES" in done.out) == (1, True)


@pytest.mark.parametrize(
    ("records", "layout", "key", "bit", "caught_in_0_1"),
    [
        ("result", RESULT, "cluster.pc_counted", 1, False),
        ("result", RESULT, "motion", 1, False),
        ("pairs", PAIRS, "flags", lib.PCF_WARN_NO_DRAG, False),
        ("risks", RISKS, "pc_counted", 1, False),
        ("pairs", PAIRS, "pc_counted", 1, False),
        ("pairs", PAIRS, "flags", lib.PCF_COUNTS_AS_UPPER, False),
        ("pairs", PAIRS, "flags", lib.PCF_WARN_WORK_LIMIT, True),
        ("pairs", PAIRS, "pc_error", 1, True),
        ("risks", RISKS, "verdict", 1, True),
    ],
    ids=lambda value: "" if isinstance(value, wire.Layout) else None,
)
def test_one_wrong_bit_is_caught_in_all_that_the_release_has(
    records, layout, key, bit, caught_in_0_1
):
    def flip(values):
        return (
            (values.view(f">u{values.itemsize}") ^ bit)
            .astype(f">u{values.itemsize}")
            .view(values.dtype)
        )

    right = answer_here(PLAN)[1]
    wrong = replace(right, **{records: changed(getattr(right, records), layout, key, flip)})
    assert f", {key}: " in compare(right, wrong, PLAN.names).first
    earlier = compare(right, replace(wrong, version="0.1.0"), PLAN.names)
    assert (earlier.values_differing > 0) == caught_in_0_1


def test_a_board_checks_each_failed_burn(board):
    verdicts = []
    for failure in assess_failures(PLAN):
        assessment, expected = answer_here(PLAN, failure.index)
        assert board.assess(PLAN, expected.work, failure.index)[0] == expected
        assert assessment == failure.assessment
        verdicts.append(failure.verdict)
    assert verdicts == ["at-risk", "clear"]


def test_firmware_that_would_ignore_a_failed_burn_is_not_asked(line, firmware_of_0_1):
    firmware_of_0_1()
    with pytest.raises(RigError, match=r"0\.1\.0, with no failed-burn check"):
        Board(link.Link(line, 10), 200).assess(PLAN, 0, failed_burn=1)


def test_a_board_refuses_an_impossible_joint_covariance_as_the_host_does(board, check_bits):
    crosses = dict.fromkeys([("A", "B"), ("B", "C")], 0.9 * NAVIGATION)
    scenario = in_line(0, 2e3, 4e3, cross_covariances=crosses)
    assessment, expected = answer_here(scenario)
    assert expected.status == lib.PCF_INDEFINITE_JOINT_COVARIANCE
    assert assessment.cluster.verdict == "unknown"
    check_bits(board, scenario)


@pytest.mark.parametrize(
    ("key", "value", "name"),
    [
        ("state_forces", ["radiation"], "radiation"),
        ("covariance_forces", ["radiation"], "radiation"),
        ("drag_sigma_fraction", [0, 0.1, 0], "drag_sigma_fraction"),
        ("acceleration_noise_m2_s3", [0, 0, 1e-12], "acceleration_noise_m2_s3"),
    ],
)
def test_firmware_that_would_ignore_a_force_or_its_error_is_not_asked(
    line, firmware_of_0_1, on_orbit, key, value, name
):
    firmware_of_0_1()
    board = Board(link.Link(line, 10), 200)
    harmless = replace(on_orbit, epoch="2027-03-03", radiation_area_to_mass_m2_kg=0.01)
    assert board.assess(harmless, 10**6)[0].status == lib.PCF_OK
    with pytest.raises(RigError, match=rf"0\.1\.0, with no {name}; load the current firmware"):
        board.assess(replace(harmless, **{key: value}), 10**6)


def test_firmware_without_the_default_motion_is_not_asked_for_it(line, firmware_of_0_1):
    firmware_of_0_1()
    with pytest.raises(RigError, match='with no motion "auto"'):
        Board(link.Link(line, 10), 200).assess(in_line(0, 40), 10**6)


def test_firmware_whose_linear_model_clears_a_real_risk_disagrees(
    hil, firmware_of_0_1, monkeypatch, tmp_path
):
    sigmas = {"position_sigma_m": [0.03] * 3, "velocity_sigma_m_s": [1e-5] * 3, "radius_m": 2.5}
    modules = [
        {"name": "A", "position_m": [0, 0, 0], "velocity_m_s": [0, 0, 0]} | sigmas,
        {"name": "B", "position_m": [0, 3000, 0], "velocity_m_s": [0, 0.181, 0]} | sigmas,
    ]
    path, old, new = (tmp_path / name for name in ("curved.json", "old", "new"))
    path.write_text(json.dumps({"orbit": {"altitude_m": 300e3}, "modules": modules}))
    firmware_of_0_1()
    done = hil(path, "--cycles", 1, "--json", "--record", old)
    assert (done.status, done.json["cycles"][0]["cluster"]["verdict"]) == (1, "at-risk")
    assert done.json["reference"]["values_differing"] == 2
    assert "module A, verdict" in done.err

    monkeypatch.setattr(link, "decode", packets.decode)
    done = hil("--replay", old, "--json", "--record", new)
    assert (done.status, done.json["cycles"][0]["cluster"]["verdict"]) == (1, "at-risk")
    assert [done.json[key]["values_differing"] for key in ("reference", "replay")] == [0, 2]
    assert hil("--replay", new).status == 0
