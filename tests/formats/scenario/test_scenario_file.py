import copy
import json
import re
import tomllib
from dataclasses import fields
from importlib.resources import files
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcflight import Atmosphere, InputError, Maneuver, Scenario, load_scenario
from pcflight.formats.scenario.keys import scenario_schema
from pcflight.formats.scenario.reader import parse_scenario

STARTER = files("pcflight.formats.scenario").joinpath("starter.toml").read_text("utf-8")
EVERY_KEY = re.sub(r"(?m)^# (?=\[|\w+ = )", "", STARTER)
EYE = np.eye(6)


def values(scenario):
    return {f.name: repr(getattr(scenario, f.name)) for f in fields(Scenario)}


def parse(document):
    return parse_scenario(json.dumps(document)).scenario


def without_uncertainty():
    document = tomllib.loads(STARTER)
    for module in document["modules"]:
        del module["position_sigma_m"], module["velocity_sigma_m_s"]
    return document


def correlated(**correlations):
    document = without_uncertainty()
    for module in document["modules"]:
        module["covariance"] = EYE.tolist()
    document["cross_covariances"] = [
        {"modules": list(pair), "covariance": (value * EYE).tolist()}
        for pair, value in correlations.items()
    ]
    return document


def test_every_key_reaches_the_scenario():
    scenario, warnings = parse_scenario(EVERY_KEY)
    assert warnings == []
    assert scenario.names == ("A", "B", "C")
    assert scenario.states[1].tolist() == [0, 300, 0, 0, 0, 0]
    assert scenario.covariances[2].tolist() == np.diag([4] * 3 + [4e-6] * 3).tolist()
    assert scenario.radii_m.tolist() == [2.5] * 3
    assert (scenario.altitude_m, scenario.inclination_deg, scenario.step_s) == (550e3, 97.6, 16)
    assert scenario.state_forces == scenario.covariance_forces == ("j2", "drag", "radiation")
    assert (scenario.motion, scenario.epoch.isoformat()) == ("auto", "2027-03-03T12:00:00+00:00")
    assert scenario.radiation_area_to_mass_m2_kg.tolist() == [0.013, 0.013, 0.015]
    assert scenario.drag_sigma_fraction.tolist() == [0.1, 0, 0]
    assert scenario.radiation_sigma_fraction.tolist() == [0.1, 0, 0]
    assert scenario.acceleration_noise_m2_s3.tolist() == [1e-11, 0, 0]
    assert scenario.atmosphere == Atmosphere(3e-13, 550e3, 68e3, 0.1)
    assert scenario.drag_area_to_mass_m2_kg.tolist() == [0.022, 0.022, 0.025]
    assert scenario.maneuvers == (Maneuver("B", 600, (0, -0.01, 0), (1e-4,) * 3),)


def test_the_schema_accepts_real_scenarios_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(scenario_schema())
    validator.check_schema(scenario_schema())
    rows = (Path(__file__).parents[2] / "data" / "orbit_pairs.jsonl").read_text().splitlines()
    for document in [tomllib.loads(EVERY_KEY), *(json.loads(row)["scenario"] for row in rows)]:
        assert validator.is_valid(document)
        assert parse_scenario(json.dumps(document)).warnings == []
        assert not validator.is_valid(document | {"frames": "ric"})


ACCENTED = EVERY_KEY.replace('"B"', '"Bélier"')
SAVED = {
    "byte-order mark": ACCENTED.encode("utf-8-sig"),
    "utf-16": ACCENTED.encode("utf-16"),
    "utf-16 unmarked": ACCENTED.encode("utf-16-be"),
    "windows-1252": ACCENTED.encode("cp1252"),
    "stray byte": ACCENTED.encode() + b"# \xb0",
    "crlf": ACCENTED.replace("\n", "\r\n").encode(),
    "upper case": ACCENTED.upper().replace("BÉLIER", "Bélier", 1).encode(),
    "quoted numbers": ACCENTED.replace("2.5", '"2.5"').replace("300", "' 300'").encode(),
    "loose numbers": ACCENTED.replace("-0.01", "−.01").replace("300", "300.").encode(),
    "curly quotes": ACCENTED.replace('"ric"', "“ric”").encode(),
    "json": json.dumps(tomllib.loads(ACCENTED), ensure_ascii=False).encode("utf-16"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_clean_scenario(form, tmp_path):
    (tmp_path / "saved").write_bytes(SAVED[form])
    assert values(load_scenario(tmp_path / "saved")) == values(parse_scenario(ACCENTED).scenario)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.5", "2,5", "decimal comma"),
        ("2.5", '"2,5"', r"modules\[0\] \('A'\): radius_m: .* decimal comma"),
        ("[0, 300, 0]", "[0, 300,5, 0]", "decimal comma"),
        ("2.5", "-1", "radius_m: .* negative"),
        ("2.5", "nan", "radius_m: is NaN"),
        ("2.5", "true", "radius_m: is true; give a number"),
        ("threshold", "treshold", "did you mean 'threshold'"),
        ("altitude_m", "altitude_km", "did you mean 'altitude_m'. Lengths are in metres"),
        ("[prediction]", "", r"belongs under \[prediction\]"),
        ("threshold = 1e-6", "threshold = 1e-6\nThreshold = 1", "given twice"),
        ("threshold = 1e-6", "threshold = 1e-6\nthreshold = 1", "given twice"),
        ('module = "B"', 'module = "Bb"', "no module is named 'Bb'"),
        ('name = "C"', 'name = "A"', "'A' is used twice"),
        ("format_version = 1", "format_version = 2\nnew = 1", "upgrade pcflight"),
        ("position_sigma_m = [2, 2, 2]", "", "position_sigma_m: is missing"),
        ("drag_area_to_mass_m2_kg = 0.025", "", r"\('C'\): drag_area.* is missing"),
        ("step_s = 16", "step_s = 1e-6", "the limit is 10,000,000"),
        ("2.5", "[" * 5000, "nested past the limit"),
        ("2.5", "[" + "1," * 2000 + "]", "radius_m: is a list; give a number"),
        ("[[modules]]", "[[modules]]\n" * 2000, "limit of 1,024"),
    ],
    ids=lambda text: text[:25],
)
def test_an_unusable_file_names_the_field_and_the_cause(old, new, message, tmp_path):
    (tmp_path / "bad.toml").write_text(EVERY_KEY.replace(old, new, 1))
    with pytest.raises(InputError, match=f"bad.toml: .*{message}"):
        load_scenario(tmp_path / "bad.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("550e3", "550", "altitude_m is only 550 m"),
        ("[2e-3, 2e-3, 2e-3]", "[2, 2, 2]", "mm/s"),
        ("[0, 300, 0]", "[7e6, 0, 0]", "is it inertial"),
        ("time_s = 600", "time_s = 6e4", "past the horizon"),
        ("relative_sigma = 0.1", "relative_sigma = 10", "percentage"),
    ],
)
def test_a_likely_unit_error_gives_a_warning(old, new, message, tmp_path):
    (tmp_path / "odd.toml").write_text(EVERY_KEY.replace(old, new, 1))
    with pytest.warns(UserWarning, match=message):
        load_scenario(tmp_path / "odd.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"frame": "ric",\n}', "no comma before"),
        ("// exported\n{}", "no comments"),
        ("```json\n{}\n```", "Markdown fence"),
    ],
)
def test_a_common_fault_of_syntax_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_scenario(text)


def test_an_inertial_position_in_kilometres_is_called_that():
    document = tomllib.loads(STARTER) | {"frame": "inertial", "orbit": None}
    for module in document["modules"]:
        module.update(position_m=[7000, 0, 0], velocity_m_s=[0, 7.5, 0])
    with pytest.raises(InputError, match=r"inside the Earth.*km in place of m"):
        parse(document)


def test_a_relative_covariance_is_halved_so_that_every_pair_has_it():
    document = without_uncertainty() | {"relative_covariance": (6 * EYE).tolist()}
    assert (parse(document).covariances == 3 * EYE).all()
    document["modules"][1]["covariance"] = EYE.tolist()
    with pytest.raises(InputError, match=r"either it or covariance of modules\[1\]"):
        parse(document)


def test_an_impossible_joint_covariance_is_refused_even_if_each_pair_is_possible():
    assert len(parse(correlated(AB=1, BC=1, AC=1)).cross_covariances) == 3
    for document, names in (
        (correlated(AB=-0.9, BC=-0.9, AC=-0.9), "'A', 'B', 'C'"),
        (correlated(AB=0.1, CB=1.1), "'C', 'B'"),
    ):
        with pytest.raises(InputError, match=f"of {names}: the joint covariance") as caught:
            parse(document)
        assert caught.value.status == "indefinite_joint_covariance"


@pytest.mark.parametrize(
    ("upper", "lower", "status"),
    [(0.5, 0.4, "asymmetric_covariance"), (2, 2, "indefinite_covariance")],
)
def test_a_matrix_that_is_no_covariance_is_refused(upper, lower, status):
    document = correlated()
    matrix = document["modules"][1]["covariance"]
    matrix[0][1], matrix[1][0] = upper, lower
    with pytest.raises(InputError, match=r"\('B'\): covariance") as caught:
        parse(document)
    assert caught.value.status == status


def test_the_stated_number_of_modules_is_read():
    document = tomllib.loads(STARTER)
    document["modules"] = [document["modules"][0] | {"name": f"M{i}"} for i in range(1024)]
    assert len(parse(document).names) == 1024
    document["modules"] *= 2
    with pytest.raises(InputError, match="modules: has more entries than the limit of 1,024"):
        parse(document)


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


WHOLE = tomllib.loads(EVERY_KEY)
ODD = [None, True, "", "x", -1, 0, 1e-320, 1e12, 1e308, 10**400, float("nan"), [], [[]], {}]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.sampled_from(range(len(list(places(WHOLE))))), st.sampled_from(ODD))
def test_any_value_anywhere_gives_a_scenario_or_an_input_error(place, value):
    document = copy.deepcopy(WHOLE)
    node, key = list(places(document))[place]
    node[key] = value
    try:
        scenario = parse(document)
    except InputError:
        return
    assert np.isfinite(scenario.states).all() and np.isfinite(scenario.covariances).all()


def large_toml(before="", after=""):
    module = (
        '[[modules]]\nname = "M{0}"\nradius_m = 1\nposition_m = [0, {0}e1, 0]\n'
        "velocity_m_s = [0, 0, 0]\nposition_sigma_m = [1, 1, 1]\nvelocity_sigma_m_s = [0, 0, 0]\n"
    )
    return f"[orbit]\naltitude_m = 550e3\n{before}{''.join(map(module.format, range(1024)))}{after}"


@pytest.mark.parametrize("place", ["before", "after"])
def test_too_many_steps_are_refused_before_a_large_file_is_parsed(place, tmp_path):
    text = large_toml(**{place: "[prediction]\nstep_s = 1e-6\n"})
    # The parser would stop at this module, had it been reached.
    (tmp_path / "big.toml").write_text(text.replace('"M900"', "= ="))
    with pytest.raises(InputError, match=r"step_s: .* the limit is 10,000,000"):
        load_scenario(tmp_path / "big.toml")


def test_a_large_file_of_a_later_version_is_called_that(tmp_path):
    (tmp_path / "big.toml").write_text("format_version = 2\n" + large_toml())
    with pytest.raises(InputError, match="upgrade pcflight"):
        load_scenario(tmp_path / "big.toml")


@pytest.mark.slow
def test_the_early_look_at_a_large_file_changes_no_other_outcome(tmp_path):
    burn = '[[maneuvers]]\nmodule = "M900"\ntime_s = 1\ndelta_v_m_s = [0, 0, 0]\n'
    (tmp_path / "big.toml").write_text(large_toml(after=burn))
    assert len(load_scenario(tmp_path / "big.toml").names) == 1024
    (tmp_path / "big.toml").write_text(large_toml(after="[prediction]\nstep_s = = 1\n"))
    with pytest.raises(InputError, match="line 7172"):
        load_scenario(tmp_path / "big.toml")
