"""An avoidance plan as JSON and as CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from pcflight.avoidance.plan import Plan, ThreatResult
from pcflight.conjunction.data import ConjunctionResult
from pcflight.formats.ccsds.dates import Date
from pcflight.formats.cdm.reader import Cdm
from pcflight.report.records import FORMAT_VERSION, Record, finite
from pcflight.scenario import Avoidance

_AXES = ("radial", "in_track", "cross_track")
_CASES = ("before", "after", "if_failed")
PLAN_COLUMNS = (
    *("file", "status", "cause", "module", "time_s"),
    *(f"{axis}_m_s" for axis in _AXES),
    *(f"{axis}_sigma_m_s" for axis in _AXES),
    "delta_v_m_s",
    *(f"{case}_{key}" for case in _CASES for key in ("verdict", "pc", "pc_counted")),
    *("target", "horizon_s", "epoch", "warnings", "error", "format_version"),
)


def plan_record(plan: Plan) -> Record:
    """A plan, whatever it was made from."""
    return {
        "format_version": FORMAT_VERSION,
        "status": plan.status,
        "cause": plan.cause,
        "fault": plan.fault,
        "maneuvers": [asdict(burn) for burn in plan.maneuvers],
        "delta_v_m_s": plan.delta_v_m_s,
        "before": asdict(plan.before),
        "after": asdict(plan.after),
        "if_failed": asdict(plan.if_failed),
        "best_attempt": [asdict(burn) for burn in plan.best_attempt],
        "target": plan.target,
        "horizon_s": plan.horizon_s,
        "settings": None if plan.settings is None else _settings_record(plan.settings),
        "threats": [_threat_record(threat) for threat in plan.threats],
        "warnings": list(plan.warnings),
    }


def command_record(plan: Plan, messages: Sequence[tuple[str, Cdm]], zero: Date | None) -> Record:
    """What `pcflight avoid --json` prints. `messages` have labels, and `zero` is time 0."""
    record = plan_record(plan)
    record["epoch"] = None if zero is None else str(zero)
    for threat, (file, cdm) in zip(record["threats"], messages, strict=True):
        threat |= {"file": file, "message_id": cdm.message_id, "tca": str(cdm.tca)}
        threat |= {"objects": list(cdm.names), "hbr_source": cdm.hbr_source}
    return record


def plan_rows(record: Record) -> Iterator[Record]:
    """A CSV row for each burn to fire of a JSON record, or one row if it has none."""
    risks = {f"{case}_{k}": v for case in _CASES for k, v in record.get(case, {}).items()}
    if not record.get("maneuvers"):
        yield record | risks
    for burn in record.get("maneuvers", ()):
        row = record | risks | {"module": burn["module"], "time_s": burn["time_s"]}
        for axis, part, sigma in zip(_AXES, burn["delta_v_m_s"], burn["sigma_m_s"], strict=True):
            row |= {f"{axis}_m_s": part, f"{axis}_sigma_m_s": sigma}
        yield row


def _settings_record(settings: Avoidance) -> Record:
    return asdict(settings) | {"modules": settings.modules and list(settings.modules)}


def _threat_record(threat: ThreatResult) -> Record:
    return {
        "module": threat.module,
        "time_s": threat.time_s,
        "before": _result_record(threat.before),
        "after": _result_record(threat.after),
    }


def _result_record(result: ConjunctionResult) -> Record:
    values = {key: finite(value) for key, value in vars(result).items()}
    return values | {"warnings": list(result.warnings)}
