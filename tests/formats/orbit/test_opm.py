import erfa
import numpy as np
import pytest

from pcflight import InputError, earth, limits, load_opms
from pcflight.formats import file_limits
from pcflight.formats.orbit.opm import parse_opms

AXES = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
SIGMAS = np.array([1, 2, 3, 1e-3, 2e-3, 3e-3])
SPEED_KM_S = (earth.MU_M3_S2 / 7e6) ** 0.5 / 1e3


def keywords(name, x_km, **changes):
    """On the y axis, flying along -x: radial is y, in-track is -x."""
    covariance = np.diag(SIGMAS**2) * 1e-6
    return {
        "OBJECT_NAME": name,
        "CENTER_NAME": "EARTH",
        "REF_FRAME": "EME2000",
        "TIME_SYSTEM": "UTC",
        "EPOCH": "2026-03-01T12:00:00",
        **dict(zip(AXES, (x_km, 7000, 0, -SPEED_KM_S, 0, 0), strict=True)),
        **{f"C{AXES[i]}_{AXES[j]}": covariance[i, j] for i in range(6) for j in range(i + 1)},
    } | changes


def kvn(keys):
    return "CCSDS_OPM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in keys.items())


def xml(keys):
    body = "".join(f"<{k}>{v}</{k}>\n" for k, v in keys.items())
    return f'<?xml version="1.0"?>\n<opm version="2.0"><body>{body}</body></opm>'


@pytest.fixture
def load(tmp_path):
    def load(*, form=kvn, radii=2.0, second=None, settings=None, **both):
        (tmp_path / "a").write_text(form(keywords("A", 0, **both)), "utf-8")
        (tmp_path / "b").write_text(form(keywords("B", 0.3, **both | (second or {}))), "utf-8")
        return load_opms([tmp_path / "a", tmp_path / "b"], radii, **settings or {})

    return load


@pytest.mark.parametrize("form", [kvn, xml])
def test_messages_become_an_inertial_scenario_in_si_units(load, form):
    scenario = load(form=form, radii={"B": 3, "a": 1}, second={"EPOCH": "2026-060T12:00:00.000"})
    assert (scenario.names, scenario.frame) == (("A", "B"), "inertial")
    assert scenario.radii_m.tolist() == [1, 3]
    assert scenario.states[1] == pytest.approx([300, 7e6, 0, -SPEED_KM_S * 1e3, 0, 0])
    assert scenario.covariances[1] == pytest.approx(np.diag(SIGMAS**2))


def test_a_covariance_in_rtn_is_turned_to_the_inertial_axes(load):
    covariance = load(COV_REF_FRAME="RTN", CY_X=1e-6).covariances[0]
    assert np.sqrt(covariance.diagonal()) == pytest.approx(SIGMAS[[1, 0, 2, 4, 3, 5]])
    assert covariance[0, 1] == pytest.approx(-1)


def test_an_earth_fixed_state_gains_the_earths_spin(load):
    speed = -load(REF_FRAME="ITRF2014").states[0, 3]
    assert speed == pytest.approx(SPEED_KM_S * 1e3 + 7e6 * earth.SPIN_RAD_S)


def test_an_inertial_burn_is_given_in_the_axes_of_its_own_time(load):
    burn = {
        "MAN_EPOCH_IGNITION": "2026-03-01T12:24:12",  # its middle is a quarter of an orbit on
        "MAN_DURATION": 10,
        "MAN_REF_FRAME": "EME2000",
        **{"MAN_DV_1": -1e-3, "MAN_DV_2": 0, "MAN_DV_3": 0},
    }
    with pytest.warns(UserWarning, match="one impulse"):
        (maneuver,) = load(second=burn).maneuvers
    assert (maneuver.module, maneuver.time_s) == ("B", 1457)
    assert maneuver.delta_v_m_s == pytest.approx((1, 0, 0), abs=0.01)


def test_an_in_track_burn_at_the_epoch_needs_no_turning(load):
    burn = {"MAN_EPOCH_IGNITION": "2026-03-01T12:00:00", "MAN_DURATION": 0, "MAN_REF_FRAME": "TNW"}
    with pytest.warns(UserWarning, match="one impulse"):
        scenario = load(**burn, MAN_DV_1=1e-3, MAN_DV_2=0, MAN_DV_3=0)
    assert scenario.maneuvers[0].delta_v_m_s == pytest.approx((0, 1, 0))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"EPOCH": "2026-03-01T12:00:00.001"}, "common epoch"),
        ({"REF_FRAME": "TEME"}, "REF_FRAME: is TEME, but EME2000"),
        ({"TIME_SYSTEM": "TAI"}, "TIME_SYSTEM"),
        ({"CENTER_NAME": "MARS"}, "only EARTH"),
        ({"CZ_Z": ""}, "CZ_Z: is missing"),
        ({"CY_X": 1}, "not positive semi-definite"),
        ({"Y": "7000,5"}, "line 8: Y: .* decimal comma"),
        ({"Y": "7000 [mi]"}, "the unit is 'mi'"),
        ({"COV_REF_FRAM": "RTN"}, "did you mean COV_REF_FRAME"),
    ],
)
def test_an_unusable_message_names_its_file_and_the_cause(load, change, message):
    with pytest.raises(InputError, match=f"b: .*{message}"):
        load(second=change)


def test_a_radius_is_never_invented(load):
    with pytest.raises(InputError, match="radius of 'B': is missing"):
        load(radii={"A": 1})


def test_a_radius_given_in_two_spellings_is_refused(load):
    with pytest.raises(InputError, match="radius of 'A': is given twice"):
        load(radii={"A": 9, "a": 1, "B": 1})


@pytest.mark.parametrize(
    ("factor", "warning"),
    [(0, "b: the covariance is all zeros"), (1, r"b: .* 3000 m, .* 300 m away; .* in m\*\*2")],
)
def test_a_covariance_that_could_hide_a_risk_is_warned_of(load, factor, warning):
    variances = {f"C{x}_{x}": factor * sigma**2 for x, sigma in zip(AXES, SIGMAS, strict=True)}
    with pytest.warns(UserWarning, match=warning):
        load(second=variances)


def test_the_limit_on_manoeuvres_holds_for_the_whole_cluster(load):
    burn = "MAN_EPOCH_IGNITION = 2026-03-01T12:10:00\nMAN_DURATION = 0\nMAN_REF_FRAME = RTN\n"
    burn += "MAN_DV_1 = 0\nMAN_DV_2 = 0\nMAN_DV_3 = 0\n"
    with pytest.raises(InputError, match=r"b: its manoeuvres .* to 258 .* limit of 256"):
        load(form=lambda keys: kvn(keys) + burn * 129)


@pytest.mark.parametrize(
    "setting", [{"frame": "ric"}, {"state_forces": None}, {"epoch": "2027-03-03"}]
)
def test_a_wrong_setting_is_named(load, tmp_path, setting):
    load()
    with pytest.raises(InputError, match=next(iter(setting))):
        load_opms([tmp_path / "a", tmp_path / "b"], 2, **setting)


def test_a_name_is_the_same_however_its_accents_are_stored(load):
    assert load(second={"OBJECT_NAME": "Su\u0308d"}).names == ("A", "S\u00fcd")


@pytest.mark.parametrize(
    ("key", "limit", "beyond"),
    [("MASS", limits.LEAST_MASS_KG, 0.999), ("DRAG_COEFF", limits.LARGEST_DRAG_COEFFICIENT, 1.001)],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_terms_of_drag_may_reach_their_limits_and_not_pass_them(load, key, limit, beyond):
    drag = {"MASS": 100, "DRAG_AREA": 1e-6, "DRAG_COEFF": 2}
    assert load(**drag | {key: limit}).names == ("A", "B")
    with pytest.raises(InputError, match=key):
        load(**drag | {key: beyond * limit})


def test_a_file_may_reach_its_size_limit_and_not_pass_it():
    text = kvn(keywords("A", 0)).ljust(file_limits.MAX_OPM_FILE_BYTES)
    assert len(parse_opms(text, "a")) == 1
    with pytest.raises(InputError, match="limit of 4 MiB"):
        parse_opms(text + " ", "a")


SOLAR = {"MASS": 100, "SOLAR_RAD_AREA": 2, "SOLAR_RAD_COEFF": 1.3}
RADIATION = {"state_forces": ["j2", "radiation"]}
DATE = erfa.dtf2d("UTC", 2026, 3, 1, 12, 0, 0)


def test_radiation_takes_its_area_and_epoch_from_the_messages_only_when_asked(load):
    scenario = load(settings=RADIATION, **SOLAR, second={"MASS": 50})
    assert scenario.radiation_area_to_mass_m2_kg == pytest.approx([0.026, 0.052])
    assert scenario.epoch.isoformat() == "2026-03-01T12:00:00+00:00"
    plain = load(**SOLAR, second={"SOLAR_RAD_AREA": -1})
    assert (plain.epoch, plain.radiation_area_to_mass_m2_kg, plain.states[0, 0]) == (None, None, 0)
    own = load(settings=RADIATION | {"radiation_area_to_mass_m2_kg": 0.5})
    assert own.radiation_area_to_mass_m2_kg.tolist() == [0.5, 0.5]


@pytest.mark.parametrize(("system", "time"), [("GPS", "11:59:42"), ("TT", "11:58:50.816000")])
def test_the_epoch_of_another_time_system_becomes_utc(load, system, time):
    epoch = load(settings=RADIATION, **SOLAR, TIME_SYSTEM=system).epoch
    assert epoch.isoformat() == f"2026-03-01T{time}+00:00"


@pytest.mark.parametrize(
    ("frame", "to_date"),
    [
        ({"REF_FRAME": "EME2000"}, erfa.pnm80(*DATE)),
        ({"REF_FRAME": "MOD"}, erfa.nutm80(*DATE)),
        ({"REF_FRAME": "MOD", "REF_FRAME_EPOCH": "2000-01-01T12:00:00"}, erfa.pnm80(*DATE)),
        ({"REF_FRAME": "TOD"}, np.eye(3)),
        ({"REF_FRAME": "TEME"}, erfa.rz(-erfa.eqeq94(*DATE), np.eye(3))),
        ({"REF_FRAME": "ITRF2014"}, erfa.rz(-erfa.gst94(*DATE), np.eye(3))),
    ],
)
def test_radiation_turns_each_frame_to_the_axes_of_date(load, frame, to_date):
    """Against the older theories of the IAU, which agree with the newer to 1e-6 rad."""
    plain, turned = load(**frame), load(settings=RADIATION, **SOLAR, **frame)
    turn = np.kron(np.eye(2), to_date)
    assert turned.states[1] == pytest.approx(turn @ plain.states[1], abs=7)
    assert turned.states[1, 3:] == pytest.approx(to_date @ plain.states[1, 3:], abs=0.008)
    assert turned.covariances[1] == pytest.approx(turn @ plain.covariances[1] @ turn.T, abs=1e-5)


@pytest.mark.filterwarnings("ignore:.*one impulse")
def test_an_inertial_burn_turns_with_the_axes(load):
    burn = {"MAN_EPOCH_IGNITION": "2026-03-01T12:00:00", "MAN_DURATION": 0, "MAN_DV_1": -1e-3}
    burn |= {"MAN_REF_FRAME": "EME2000", "MAN_DV_2": 0, "MAN_DV_3": 0}
    maneuver = load(settings=RADIATION, **SOLAR, **burn).maneuvers[0]
    assert maneuver.delta_v_m_s == pytest.approx((0, 1, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"second": {"SOLAR_RAD_COEFF": ""}}, "b: radiation needs MASS, SOLAR_RAD_AREA and"),
        ({"second": {"MASS": 0}}, "b: radiation needs MASS"),
        ({"second": {"SOLAR_RAD_AREA": -1}}, "b: .*SOLAR_RAD_AREA: .* cannot be negative"),
        ({"TIME_SYSTEM": "MET"}, "a: TIME_SYSTEM: is 'MET', and radiation needs the date"),
        ({"EPOCH": "0001-01-01T00:00:00", "TIME_SYSTEM": "TT"}, "a: EPOCH: .* from 1950"),
    ],
)
def test_what_radiation_lacks_is_named(load, change, message):
    with pytest.raises(InputError, match=message):
        load(settings=RADIATION, **SOLAR | change)


def test_a_sigma_without_its_force_is_warned_of(load):
    with pytest.warns(UserWarning, match="drag_sigma_fraction has no effect"):
        load(settings={"drag_sigma_fraction": 0.1})
