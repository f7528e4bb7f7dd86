"""The table `[avoidance]`, and scenarios written out again."""

import json
import tomllib
from dataclasses import fields, replace
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from dodges import DRIFT, scenario

from pcflight import Avoidance, InputError, Maneuver, assess
from pcflight.formats.scenario.keys import AVOIDANCE, scenario_schema
from pcflight.formats.scenario.writer import edited_toml, scenario_json, scenario_toml

EVERY_KEY = """
[avoidance]
modules = ["b"]
earliest_s = 100
latest_s = 2800
target = 1e-7
hold_s = 0
max_delta_v_m_s = 0.5
min_delta_v_m_s = 1e-3
in_track_only = true
execution_sigma_fraction = 0.03
execution_sigma_m_s = 1e-4
"""
STORED = (Path(__file__).parents[2] / "surface/stored/1/scenario.toml").read_text("utf-8")
BURN = Maneuver("B", 0.1 + 0.2, (1e-7, -1 / 3, 0.0), (1e-4, 1e-4, 1e-4))


def test_every_setting_is_a_key_and_reaches_the_scenario():
    table = tomllib.loads(EVERY_KEY)["avoidance"]
    assert table.keys() == AVOIDANCE.keys.keys() == {field.name for field in fields(Avoidance)}
    assert scenario(DRIFT + EVERY_KEY).avoidance == Avoidance(**table | {"modules": ["B"]})
    jsonschema.validate(tomllib.loads(DRIFT + EVERY_KEY), scenario_schema())


def test_an_assessment_ignores_the_table_even_if_its_window_is_past_the_horizon():
    assert assess(scenario(DRIFT + "[avoidance]\nearliest_s = 1e6")) == assess(scenario())


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("modules = []", "avoidance: modules: has 0; give 1 to"),
        ('modules = ["BB"]', "avoidance: modules: no module is named 'BB'; did you mean 'B'"),
        ('modules = ["B", "b"]', "avoidance: modules: 'B' is given twice"),
        ("target = 0", "avoidance: target: is 0; give a number from 1e-300"),
        ("max_delta_v_m_s = 0", "avoidance: max_delta_v_m_s: is 0"),
        ("earliest_s = -1", "avoidance: earliest_s: is -1.*cannot be negative"),
        ("earliest_s = 9\nlatest_s = 8", "avoidance: earliest_s: is 9, after latest_s"),
        ("min_delta_v_m_s = 6", "avoidance: min_delta_v_m_s: is 6, above max_delta_v_m_s of 5"),
        ("hold = 5", "avoidance: unknown key 'hold'; did you mean 'hold_s'"),
    ],
)
def test_a_bad_setting_is_named(lines, message):
    with pytest.raises(InputError, match=message):
        scenario(f"{DRIFT}[avoidance]\n{lines}")


def test_a_large_file_may_let_a_late_module_burn():
    last = DRIFT[DRIFT.rindex("[[modules]]") :]
    more = "".join(last.replace('"B"', f'"M{n}"').replace("300", f"{n}e3") for n in range(1, 900))
    assert len(more) > 2**17
    assert scenario(f'{DRIFT}{more}[avoidance]\nmodules = ["M899"]').avoidance.modules == ("M899",)


def assert_same(one, other):
    for key, value in vars(one).items():
        np.testing.assert_equal(getattr(other, key), value, err_msg=key)


@pytest.mark.parametrize("write", [scenario_toml, scenario_json])
@pytest.mark.parametrize("text", [STORED, DRIFT + EVERY_KEY], ids=["stored", "avoidance"])
def test_a_written_scenario_reads_back_to_the_same_bits(write, text):
    assert_same(scenario(text), scenario(write(scenario(text))))


@pytest.mark.parametrize("write", [scenario_toml, scenario_json])
def test_any_name_survives_being_written(write):
    odd = replace(scenario(), names=['a"\\\n[[x]]#\x7f.', "é星🛰"])
    assert scenario(write(odd)).names == odd.names


def test_an_edit_keeps_the_users_text_and_adds_the_burn():
    wanted = replace(scenario(), maneuvers=[BURN])
    text = edited_toml(DRIFT, wanted, "Why")
    assert text.startswith(DRIFT + "\n# Why\n[[maneuvers]]")
    assert_same(wanted, scenario(text))


@pytest.mark.parametrize("text", [DRIFT, DRIFT.replace("[prediction]\nhorizon_s = 7200", "")])
def test_an_edit_changes_the_settings_that_differ(text):
    wanted = replace(scenario(text), horizon_s=None, horizon_orbits=2.0, threshold=1e-5)
    edited = edited_toml(text, wanted, "")
    assert "# two hours" in edited
    assert_same(wanted, scenario(edited))


@pytest.mark.parametrize(
    ("text", "change"),
    [
        ("maneuvers = []\n" + DRIFT, {"maneuvers": [BURN]}),
        (json.dumps(tomllib.loads(DRIFT)), {"maneuvers": [BURN]}),
        (DRIFT, {"acceleration_noise_m2_s3": 1e-11}),
    ],
    ids=["inline list", "json", "a module's key"],
)
def test_an_edit_that_would_not_give_the_scenario_is_not_made(text, change):
    assert edited_toml(text, replace(scenario(text), **change), "") is None
