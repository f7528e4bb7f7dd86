"""The keys of the motion, the epoch, radiation and each module's own force errors."""

import json
import tomllib
from importlib.resources import files

import pytest

from pcflight import InputError, load_scenario
from pcflight.formats.scenario.reader import parse_scenario

STARTER = files("pcflight.formats.scenario").joinpath("starter.toml").read_text("utf-8")
AREA = "radiation_area_to_mass_m2_kg"


def text(*, forces=(), every=None, second=None, **top):
    document = tomllib.loads(STARTER) | top
    document["orbit"]["inclination_deg"] = 50
    document["prediction"]["state_forces"] = list(forces)
    for module in document["modules"]:
        module |= every or {}
    document["modules"][1] |= second or {}
    return json.dumps(document)


@pytest.mark.parametrize(
    "written",
    [
        '"2027-03-03T12:00:00"',
        "2027-03-03T12:00:00",
        "2027-03-03 12:00:00Z",
        "2027-03-03T07:00:00-05:00",
        '"2027\u201103\u201103T07:00:00\u221205:00"',
    ],
)
def test_the_epoch_may_be_text_or_tomls_own(written):
    scenario = parse_scenario(f"epoch = {written}\n{STARTER}").scenario
    assert scenario.epoch.isoformat() == "2027-03-03T12:00:00+00:00"


def test_tomls_own_epoch_survives_the_repair_of_loose_numbers():
    loose = STARTER.replace("radius_m = 2.5", "radius_m = 2.")
    scenario = parse_scenario(f"epoch = 2027-03-03T13:00:00.5+01:00\n{loose}").scenario
    assert scenario.epoch.isoformat() == "2027-03-03T12:00:00.500000+00:00"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(forces=["radiation"], every={AREA: 0.01}), "epoch: is needed for radiation"),
        (
            text(forces=["radiation"], epoch="2027-03-03", second={AREA: 0.01}),
            rf"modules\[0\] \('A'\): {AREA}: is missing, and radiation needs it",
        ),
        (text(epoch=61467), "epoch: is of type int; give a date"),
        ("epoch = 12:00:00\n" + STARTER, "epoch: is of type time; give a date"),
        (STARTER + 'epoch = "2027-03-03"', "unknown key 'epoch'; it belongs at the top"),
        (text(motion="cw"), r"unknown key 'motion'; it belongs under \[prediction\]"),
        (STARTER.replace('# motion = "auto"', 'motion = "orbit"'), "motion: is 'orbit'; give"),
        (text(second={"drag_sigma_fraction": 10}), "'B'.*drag_sigma_fraction: is 10; .* 0 to 1"),
        (text(second={"radiation_sigma_fraction": "10%"}), "'B'.*radiation_sigma_fraction: "),
        (text(second={"acceleration_noise_m2_s3": float("nan")}), "'B'.*m2_s3: is NaN"),
        (text(second={AREA: -1}), f"'B'.*{AREA}: is -1; .* cannot be negative"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_names_the_file_the_field_and_the_cause(content, message, tmp_path):
    (tmp_path / "plan").write_text(content)
    with pytest.raises(InputError, match=f"plan: .*{message}"):
        load_scenario(tmp_path / "plan")


@pytest.mark.parametrize("modules", ["every", "second"])
@pytest.mark.parametrize("key", ["drag_sigma_fraction", AREA, "radiation_sigma_fraction"])
def test_an_input_of_a_force_that_is_left_out_is_warned_of(key, modules):
    force = key.partition("_")[0]
    assert parse_scenario(text(**{modules: {key: 0.1}})).warnings == [
        f"{key} has no effect on pc, since {force!r} is not among the state_forces"
    ]
    assert parse_scenario(text(**{modules: {key: 0}})).warnings == []


def test_an_area_is_never_invented_for_a_module_without_one():
    assert getattr(parse_scenario(text(second={AREA: 0.1})).scenario, AREA) is None


@pytest.mark.parametrize(
    ("key", "value", "hint"),
    [(AREA, 80, "the inverse"), ("acceleration_noise_m2_s3", 3e-6, "in place of its square")],
)
def test_a_likely_unit_error_is_warned_of(key, value, hint):
    content = text(
        forces=["radiation"], epoch="2027-03-03", every={AREA: 0.01}, second={key: value}
    )
    (warning,) = parse_scenario(content).warnings
    assert warning.startswith("module 'B': ")
    assert hint in warning
