"""The keys of a scenario file: the one source of both the reader's checks and the JSON Schema."""

from pcflight import limits
from pcflight.forces import FORCES
from pcflight.formats.fields import Choice, Date, Flag, Key, ListOf, Number, Schema, Table, Text

FORMAT_VERSION = 1
MOST_TABLES = {
    "modules": limits.MAX_MODULES,
    "maneuvers": limits.MAX_MANEUVERS,
    "cross_covariances": limits.MAX_MODULES * (limits.MAX_MODULES - 1) // 2,
}

RADIUS = Number(0, limits.LARGEST_STATE)
_VECTOR = ListOf(Number(-limits.LARGEST_STATE, limits.LARGEST_STATE), 3, 3)
_SIGMAS = ListOf(Number(0, limits.LARGEST_STATE), 3, 3)
_MATRIX = ListOf(
    ListOf(Number(-limits.LARGEST_VARIANCE, limits.LARGEST_VARIANCE), 6, 6), 6, 6, "rows of 6"
)
_FORCES = ListOf(Choice(*FORCES), 0, len(FORCES), "forces")
_AREA_TO_MASS = Number(0, limits.LARGEST_AREA_TO_MASS_M2_KG)
_SIGMA_FRACTION = Number(0, limits.LARGEST_SIGMA_FRACTION)

_ORBIT = Table(
    {
        "altitude_m": Key(
            Number(0, limits.LARGEST_ALTITUDE_M), "Height above the equatorial radius."
        ),
        "mean_motion_rad_s": Key(
            Number(limits.LEAST_MEAN_MOTION, limits.LARGEST_MEAN_MOTION), "In place of altitude_m."
        ),
        "inclination_deg": Key(Number(0, 180), "Needed with forces."),
    }
)
PREDICTION = Table(
    {
        "horizon_s": Key(
            Number(limits.LEAST_HORIZON_S, limits.LARGEST_TIME_S),
            "How far to look ahead; default one orbit.",
        ),
        "horizon_orbits": Key(
            Number(limits.LEAST_HORIZON_ORBITS, limits.MAX_ORBITS), "In place of horizon_s."
        ),
        "step_s": Key(
            Number(limits.LEAST_STEP_S, limits.LARGEST_TIME_S),
            "Grid of the published metrics; default 1/360 orbit.",
        ),
        "threshold": Key(
            Number(0, 1), "Acceptable probability per module; default 1e-6. 0 refines every pair."
        ),
        "method": Key(
            Choice("refined", "published"),
            "Default refined, with bounds; published is the paper's algorithm alone.",
        ),
        "effort": Key(Number(1, limits.MAX_EFFORT, whole=True), "Work allowed for pc; default 2."),
        "verdict_only": Key(Flag(), "Leave the published metrics out of the refined method."),
        "motion": Key(
            Choice("auto", "cw", "orbits"),
            "Default auto, right for real orbits; cw is the linear model; orbits integrates.",
        ),
        "state_forces": Key(_FORCES, "Default none: point mass alone."),
        "covariance_forces": Key(
            _FORCES, "For the published metrics' covariance; default the same as state_forces."
        ),
    }
)
ATMOSPHERE = Table(
    {
        "density_kg_m3": Key(
            Number(0, limits.LARGEST_DENSITY_KG_M3), "The density at altitude_m.", required=True
        ),
        "altitude_m": Key(
            Number(0, limits.LARGEST_AIR_ALTITUDE_M), "Where the density is given.", required=True
        ),
        "scale_height_m": Key(
            Number(limits.LEAST_SCALE_HEIGHT_M, limits.LARGEST_SCALE_HEIGHT_M),
            "The climb over which the density falls by e.",
            required=True,
        ),
        "relative_sigma": Key(
            Number(0, limits.LARGEST_DENSITY_SIGMA),
            "Sigma of the density's relative error; default 0.",
        ),
        "correlation_times_s": Key(
            ListOf(
                Number(limits.LEAST_CORRELATION_TIME_S, limits.LARGEST_CORRELATION_TIME_S), 0, 3
            ),
            "Of that error; default 5430, 36000 and 86400.",
        ),
    }
)
MODULE = Table(
    {
        "name": Key(Text(), "Each module has its own name.", required=True),
        "radius_m": Key(RADIUS, "The radius of a sphere that holds the module.", required=True),
        "position_m": Key(_VECTOR, "Three values in the scenario's frame.", required=True),
        "velocity_m_s": Key(_VECTOR, "Three values in the scenario's frame.", required=True),
        "position_sigma_m": Key(_SIGMAS, "Independent errors on each axis."),
        "velocity_sigma_m_s": Key(_SIGMAS, "Independent errors on each axis."),
        "covariance": Key(_MATRIX, "Of position then velocity, in place of the sigmas."),
        "drag_area_to_mass_m2_kg": Key(_AREA_TO_MASS, "Drag coefficient times area over mass."),
        "drag_sigma_fraction": Key(
            _SIGMA_FRACTION, "Sigma of the relative error of drag_area_to_mass_m2_kg; default 0."
        ),
        "radiation_area_to_mass_m2_kg": Key(
            _AREA_TO_MASS, "Reflectivity coefficient times area over mass."
        ),
        "radiation_sigma_fraction": Key(
            _SIGMA_FRACTION,
            "Sigma of the relative error of radiation_area_to_mass_m2_kg; default 0.",
        ),
        "acceleration_noise_m2_s3": Key(
            Number(0, limits.LARGEST_ACCELERATION_NOISE_M2_S3),
            "Process noise: what the velocity's variance gains per second on each axis; default 0.",
        ),
    }
)
_CROSS_COVARIANCE = Table(
    {
        "modules": Key(ListOf(Text(), 2, 2, "names"), "The names of two modules.", required=True),
        "covariance": Key(
            _MATRIX, "E[error of the first times error of the second transposed].", required=True
        ),
    }
)
_MANEUVER = Table(
    {
        "module": Key(Text(), "The name of the module that burns.", required=True),
        "time_s": Key(
            Number(0, limits.LARGEST_TIME_S), "The time from the estimates' epoch.", required=True
        ),
        "delta_v_m_s": Key(
            ListOf(Number(-limits.LARGEST_BURN_M_S, limits.LARGEST_BURN_M_S), 3, 3),
            "The impulse, in RIC.",
            required=True,
        ),
        "sigma_m_s": Key(
            ListOf(Number(0, limits.LARGEST_BURN_M_S), 3, 3), "Execution error in RIC; default 0."
        ),
    }
)
_BURN_TIME = Number(0, limits.LARGEST_TIME_S)
_BURN_SIZE = Number(0, limits.LARGEST_BURN_M_S)
AVOIDANCE = Table(
    {
        "modules": Key(
            ListOf(Text(), 1, limits.MAX_MODULES, "names"), "Those that may burn; default all."
        ),
        "earliest_s": Key(_BURN_TIME, "The window for the burns opens; default 60."),
        "latest_s": Key(_BURN_TIME, "The window closes; default at the horizon."),
        "target": Key(
            Number(limits.LEAST_THRESHOLD, 1),
            "Acceptable probability per module; default the threshold.",
        ),
        "hold_s": Key(
            Number(0, limits.LARGEST_TIME_S),
            "The cluster must stay clear this long past the horizon; default one orbit.",
        ),
        "max_delta_v_m_s": Key(
            Number(limits.LEAST_BURN_LIMIT_M_S, limits.LARGEST_BURN_M_S),
            "Of all new burns together; default 5.",
        ),
        "min_delta_v_m_s": Key(_BURN_SIZE, "The thruster's least impulse; default 0."),
        "in_track_only": Key(Flag(), "Burn only forwards or backwards along the track."),
        "execution_sigma_fraction": Key(
            _SIGMA_FRACTION, "Sigma on each axis, as a share of the burn's size; default 0.02."
        ),
        "execution_sigma_m_s": Key(_BURN_SIZE, "A fixed sigma on each axis, besides; default 0."),
    }
)


def _tables(key: str, table: Table, fewest: int = 0) -> ListOf:
    return ListOf(table, fewest, MOST_TABLES[key], key.replace("_", "-"))


VERSION = Number(1, FORMAT_VERSION, whole=True)
SCENARIO = Table(
    {
        "$schema": Key(Text(), "For editors; pcflight does not open it."),
        "format_version": Key(VERSION, "Default 1."),
        "frame": Key(Choice("ric", "inertial"), "Of states and covariances; default ric."),
        "epoch": Key(Date(), "Time 0 in UTC, like 2027-03-03T12:00:00; needed with radiation."),
        "relative_covariance": Key(
            _MATRIX, "Of every pair's relative state, in place of the modules' own covariances."
        ),
        "orbit": Key(_ORBIT, "The circular orbit that frame ric follows."),
        "prediction": Key(PREDICTION, "How far and how to predict."),
        "atmosphere": Key(ATMOSPHERE, "Exponential, spherical, turning with the Earth; for drag."),
        "modules": Key(
            _tables("modules", MODULE, 2), "A cluster has two or more [[modules]].", required=True
        ),
        "cross_covariances": Key(
            _tables("cross_covariances", _CROSS_COVARIANCE), "Pairs not listed are independent."
        ),
        "maneuvers": Key(_tables("maneuvers", _MANEUVER), "Planned burns."),
        "avoidance": Key(AVOIDANCE, "What pcflight avoid may do; an assessment ignores it."),
    }
).as_root()


def scenario_schema() -> Schema:
    """The JSON Schema of a scenario file: its keys, their types and their ranges."""
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"pcflight scenario, format version {FORMAT_VERSION}",
    } | SCENARIO.schema()
