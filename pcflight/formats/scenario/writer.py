"""A scenario as the text of a file, which reads back to the same bits."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from pcflight.errors import InputError
from pcflight.formats.scenario.keys import FORMAT_VERSION, PREDICTION
from pcflight.formats.scenario.reader import parse_scenario
from pcflight.scenario import MODULE_OPTIONS, Array, Avoidance, Scenario

Document = dict[str, Any]

_UNSAID = {"method": "refined", "effort": 2, "verdict_only": False, "motion": "auto"}
_PREDICTION_HEAD = re.compile(
    r"^[ \t]*\[[ \t]*prediction[ \t]*\].*\n", re.IGNORECASE | re.MULTILINE
)
_NEXT_HEAD = re.compile(r"^[ \t]*\[|\Z", re.MULTILINE)


def scenario_json(scenario: Scenario) -> str:
    return json.dumps(_document(scenario), indent=2) + "\n"


def scenario_toml(scenario: Scenario) -> str:
    document = _document(scenario)
    plain = {key: value for key, value in document.items() if not _is_tables(value)}
    blocks = ["".join(_lines(plain))]
    for key, value in document.items():
        if isinstance(value, dict):
            blocks.append(_table(f"[{key}]", value))
        elif key not in plain:
            blocks += [_table(f"[[{key}]]", table) for table in value]
    return "\n".join(blocks)


def edited_toml(text: str, scenario: Scenario, comment: str) -> str | None:
    """A TOML file's own text, with the scenario's `[prediction]` and its further manoeuvres.

    `comment` goes above those. None unless the result reads back as that very scenario.
    """
    with suppress(InputError):
        old, new = _document(parse_scenario(text).scenario), _document(scenario)
        text = text.rstrip("\n") + "\n"
        for key in PREDICTION.keys:
            if old["prediction"].get(key) != new["prediction"].get(key):
                text = _with_setting(text, key, new["prediction"].get(key, _UNSAID.get(key)))
        if added := new.get("maneuvers", [])[len(old.get("maneuvers", [])) :]:
            text += f"\n# {comment}\n" + "\n".join(_table("[[maneuvers]]", burn) for burn in added)
        if _document(parse_scenario(text).scenario) == new:
            return text
    return None


def _with_setting(text: str, key: str, value: object) -> str:
    """A value of None turns the key's line into a comment."""
    if not _PREDICTION_HEAD.search(text):
        text += "\n[prediction]\n"
    start = next(_PREDICTION_HEAD.finditer(text)).end()
    end = next(_NEXT_HEAD.finditer(text, start)).start()
    setting = re.compile(rf"^[ \t]*{key}[ \t]*=[^#\n]*[^#\s]", re.IGNORECASE | re.MULTILINE)
    if found := setting.search(text, start, end):
        line = f"# {found[0]}" if value is None else f"{key} = {_value(value)}"
        return text[: found.start()] + line + text[found.end() :]
    return text[:start] + "".join(_lines({key: value})) + text[start:]


def _document(scenario: Scenario) -> Document:
    prediction = {key: getattr(scenario, key) for key in PREDICTION.keys}
    prediction["state_forces"] = scenario.state_forces or None
    orbit = ("altitude_m", "mean_motion_rad_s", "inclination_deg")
    document = {
        "format_version": FORMAT_VERSION,
        "frame": scenario.frame,
        "epoch": scenario.epoch and scenario.epoch.isoformat().removesuffix("+00:00"),
        "orbit": _plain({key: getattr(scenario, key) for key in orbit}),
        "prediction": {key: v for key, v in prediction.items() if v != _UNSAID.get(key)},
        "atmosphere": scenario.atmosphere and vars(scenario.atmosphere),
        "avoidance": scenario.avoidance and _changed(scenario.avoidance),
        "modules": [_module(scenario, index) for index in range(len(scenario.names))],
        "cross_covariances": [
            {"modules": pair, "covariance": matrix}
            for pair, matrix in scenario.cross_covariances.items()
        ],
        "maneuvers": [vars(burn) for burn in scenario.maneuvers],
    }
    return {key: _plain(value) for key, value in document.items() if value}


def _changed(settings: Avoidance) -> Document:
    defaults = vars(Avoidance())
    return {key: value for key, value in vars(settings).items() if value != defaults[key]}


def _module(scenario: Scenario, index: int) -> Document:
    options = {key: getattr(scenario, key) for key in ("drag_area_to_mass_m2_kg", *MODULE_OPTIONS)}
    return {
        "name": scenario.names[index],
        "radius_m": scenario.radii_m[index],
        "position_m": scenario.states[index, :3],
        "velocity_m_s": scenario.states[index, 3:],
        **_uncertainty(scenario.covariances[index]),
        **{key: values[index] for key, values in options.items() if values is not None},
    }


def _uncertainty(covariance: Array) -> Document:
    sigmas = np.sqrt(np.abs(covariance.diagonal()))
    if np.array_equal(np.diag(np.square(sigmas)), covariance):
        return {"position_sigma_m": sigmas[:3], "velocity_sigma_m_s": sigmas[3:]}
    return {"covariance": covariance}


def _plain(value: Any) -> Any:
    """In JSON's own types, without the keys that have no value."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _is_tables(value: object) -> bool:
    return isinstance(value, dict | list)  # no list at the top of a scenario holds anything else


def _table(head: str, table: Document) -> str:
    return "".join([f"{head}\n", *_lines(table)])


def _lines(table: Document) -> Iterator[str]:
    return (f"{key} = {_value(value)}\n" for key, value in table.items() if value is not None)


def _value(value: Any) -> str:
    if isinstance(value, list) and value and isinstance(value[0], list):
        return "".join(["[\n", *(f"    {_value(row)},\n" for row in value), "]"])
    # TOML reads JSON's values, but wants the delete character escaped too.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
