"""Clusters and close approaches that need an avoidance burn."""

from importlib.resources import files

from pcflight.formats.cdm.reader import Message, parse_cdm
from pcflight.formats.scenario.reader import parse_scenario

# B drifts into A after one orbit of 5,739 s.
DRIFT = """\
# Two in line
epoch = "2027-03-03T12:00:00"

[orbit]
altitude_m = 550e3  # above the equator

[prediction]
horizon_s = 7200    # two hours

[[modules]]
name = "A"
radius_m = 2.5
position_m = [0, 0, 0]
velocity_m_s = [0, 0, 0]
position_sigma_m = [0.5, 0.5, 0.5]
velocity_sigma_m_s = [5e-4, 5e-4, 5e-4]

[[modules]]
name = "B"
radius_m = 2.5
position_m = [0, 300, 0]
velocity_m_s = [0, 0.0174, 0]
position_sigma_m = [0.5, 0.5, 0.5]
velocity_sigma_m_s = [5e-4, 5e-4, 5e-4]
"""
CALM = DRIFT.replace("0.0174", "0")
MESSAGE = files("pcflight.formats").joinpath("cdm/example.cdm").read_text("utf-8")
TCA_S = 8467.25  # of the message, from the scenarios' epoch


def scenario(text=DRIFT):
    return parse_scenario(text).scenario


def debris():
    return parse_cdm(Message(MESSAGE)).conjunction
