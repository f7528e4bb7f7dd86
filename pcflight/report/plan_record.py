"""An avoidance plan as JSON."""

from dataclasses import asdict

from pcflight.avoidance.plan import Plan, ThreatResult
from pcflight.conjunction.data import ConjunctionResult
from pcflight.report.records import FORMAT_VERSION, Record, finite
from pcflight.scenario import Avoidance, Maneuver


def plan_record(plan: Plan) -> Record:
    """What `pcflight avoid --json` prints of a plan."""
    return {
        "format_version": FORMAT_VERSION,
        "status": plan.status,
        "cause": plan.cause,
        "fault": plan.fault,
        "maneuvers": [maneuver_record(burn) for burn in plan.maneuvers],
        "delta_v_m_s": plan.delta_v_m_s,
        "before": asdict(plan.before),
        "after": asdict(plan.after),
        "if_failed": asdict(plan.if_failed),
        "best_attempt": [maneuver_record(burn) for burn in plan.best_attempt],
        "target": plan.target,
        "horizon_s": plan.horizon_s,
        "settings": None if plan.settings is None else _settings_record(plan.settings),
        "threats": [_threat_record(threat) for threat in plan.threats],
        "warnings": list(plan.warnings),
    }


def maneuver_record(burn: Maneuver) -> Record:
    """A burn with the keys that it has in a scenario."""
    return {
        "module": burn.module,
        "time_s": burn.time_s,
        "delta_v_m_s": list(burn.delta_v_m_s),
        "sigma_m_s": list(burn.sigma_m_s),
    }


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
