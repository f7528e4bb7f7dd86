"""Results as JSON. A value that was not computed is null."""

import json
import math
from collections.abc import Mapping
from typing import Any

from pcflight.results import Assessment, ModuleRisk, PairResult, Risk

Record = dict[str, Any]

FORMAT_VERSION = 1

_RISK_KEYS = (
    "verdict",
    "status",
    "pc",
    "pc_error",
    "lower",
    "upper",
    "pc_mahalanobis",
    "pc_instantaneous",
    "pc_hybrid",
    "pc_counted",
)
PAIR_VALUES = (
    "pc",
    "pc_error",
    "lower",
    "upper",
    "expected_contacts",
    "peak_time_s",
    "mahalanobis_distance",
    "mahalanobis_time_s",
    "pc_mahalanobis",
    "pc_instantaneous",
    "instantaneous_time_s",
    "pc_hybrid",
)


def assessment_record(assessment: Assessment) -> Record:
    """What `pcflight assess --json` prints of an assessment."""
    return {
        "format_version": FORMAT_VERSION,
        "method": assessment.method,
        "threshold": assessment.threshold,
        "horizon_s": assessment.horizon_s,
        "steps": assessment.steps,
        "early_exit": assessment.early_exit,
        "motion": assessment.motion,
        "cluster": risk_record(assessment.cluster),
        "modules": [risk_record(module) for module in assessment.modules],
        "pairs": [pair_record(pair) for pair in assessment.pairs],
    }


def risk_record(risk: Risk) -> Record:
    """A module, with its name, or a cluster."""
    name = {"name": risk.name} if isinstance(risk, ModuleRisk) else {}
    return name | {key: finite(getattr(risk, key)) for key in _RISK_KEYS}


def pair_record(pair: PairResult) -> Record:
    return {
        "modules": list(pair.modules),
        "status": pair.status,
        **{key: finite(getattr(pair, key)) for key in PAIR_VALUES},
        "warnings": list(pair.warnings),
        "pc_counted": pair.pc_counted,
        "counts_as_upper": pair.counts_as_upper,
    }


def json_line(record: Mapping[str, Any]) -> str:
    """Strict JSON on one line, in ASCII. Numbers read back to the same bits."""
    return json.dumps(record, allow_nan=False)


def finite(value: Any) -> Any:
    """The value, or None for one that JSON cannot hold."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
