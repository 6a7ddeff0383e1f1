"""The worked examples of Ingeniería de ríos and of the Chiapas thesis, with their errata corrected."""

import numpy as np
import pandas as pd
import pytest

import hydrogis
from hydrogis.sediment import canals, grading, grains, loads, motion, planform, regime, resistance, suspension
from hydrogis.sediment.shapes import keulegan_m_s


@pytest.mark.parametrize("name", ["10mm", "2.5mm", "6.2mm", "0.7mm"])
def test_rubey(cases, name):
    r = (case := cases[f"rubey-{name}"]).river()
    case.check(w_m_s=r.fall_m_s(r.d50_mm))


def test_a_sphere_and_the_laws(cases):
    cases["sphere-fall-clift-gauvin"].check(w_m_s=grains.sphere_m_s(0.01, 1.65, 1.007e-6))
    assert grains.sphere_m_s(1e-5, 1.65, 1e-6) == pytest.approx(9.81 * 1.65 * 1e-10 / 18e-6, rel=2e-3)  # Stokes
    law = grading.lognormal(0.002, 2)
    cases["lognormal-percentiles"].check(d35_m=law.diameter_mm(35), d90_m=law.diameter_mm(90), dm_m=law.dm_mm)
    filled = grading.completed({"d50_mm": 0.002, "d84_mm": 0.004})
    cases["lognormal-percentiles"].check(d35_m=filled["d35_mm"], d90_m=filled["d90_mm"], dm_m=filled["dm_mm"])
    size = grading.logarithmic(0.012, 2.3).diameter_mm
    cases["logarithmic-percentiles"].check(d12_5_m=size(12.5), d75_m=size(75), d80_m=size(80))


def test_the_sieve_analysis(cases):
    given = (case := cases["sieve-lognormal-fit"]).given
    table = {
        "opening_mm": [*np.multiply(given["opening_m"], 1000), 0],
        "retained_kg": [*given["retained_kg"], given["pan_kg"]],
    }
    layers = hydrogis.grain_size(pd.DataFrame(table), all_tables=True)
    law = layers.grain_laws.iloc[0]
    assert law["law"] == layers.grain_sizes["law"][0] == "lognormal"
    case.check(
        d50_m=law["d50_mm"] / 1000,
        d84_m=law["d84_mm"] / 1000,
        cu=law["uniformity_cu"],
        sigma_g=layers.grain_sizes["sigma_g"][0],
    )


def test_critical_velocities(cases):
    case = cases["critical-velocity-maza-garcia"]
    case.check(uc_m_s=motion.maza_garcia(case.river())[0]["critical_velocity_m_s"])
    cases["keulegan-trapezoid-rough"].check(u_m_s=keulegan_m_s(1, 0.0015, 0.042, 12.3))
    for case in (cases["lischtvan-table-21mm"], cases["lischtvan-table-8mm"]):
        case.check(
            uc_m_s=motion.lischtvan_lebediev(case.river(depth_m=case.given["mean_depth_m"]))[0]["critical_velocity_m_s"]
        )


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("lane", canals.lane),
        ("shields", canals.shields),
        *((f"maza-garcia{more}", canals.maza_garcia) for more in ("", "-wide")),
        *((f"lischtvan{more}", canals.lischtvan_lebediev) for more in ("", "-wide")),
    ],
)
def test_the_section_of_a_canal(cases, name, method):
    [found] = method((case := cases[f"canal-{name}"]).river())
    case.check(depth_m=found["canal_depth_m"], bottom_width_m=found["bottom_width_m"])


@pytest.mark.parametrize(
    ("name", "method"),
    [
        (
            "max-slope-shields",
            lambda r: canals.by_tractive_force(r, 0.06 * r.weight_pa(r.d50_mm)),
        ),  # as it read the chart
        ("max-slope-lane", canals.lane),
        ("max-slope-maza-garcia", canals.maza_garcia),
        ("armoured-canal-capacity", lambda r: canals.by_tractive_force(r, 31.4925)),
    ],
)
def test_the_steepest_slope_of_a_canal(cases, name, method):
    [found] = method((case := cases[name]).river(canal_depth_m=case.given["depth_m"]))
    case.check(slope=found["slope"], q_m3_s=found["q_m3s"])


@pytest.mark.parametrize("place", ["sand", "narrow", "upper"])
@pytest.mark.parametrize("method", ["cruickshank-maza", "garde-raju", "engelund"])
def test_the_depth_over_a_mobile_bed(cases, method, place):
    case, graded = cases[f"depth-{method}-{place}"], cases[f"depth-cruickshank-maza-{place}"]
    [found] = getattr(resistance, method.replace("-", "_"))(case.river(d84_mm=1000 * graded.given["d84_m"]))
    case.check(depth_m=found["depth_m"], u_m_s=found["velocity_m_s"])
    assert found["bed_regime"].startswith(graded.expected["regime"])


@pytest.mark.parametrize("example", ["3.7", "3.8", "4.2"])
def test_cruickshank_and_mazas_velocity(cases, example):
    r = (case := cases[f"velocity-ex{example}"]).river()
    factor, of_depth, of_slope = resistance.cruickshank_law(r, kind := resistance.regime_of(r, r.depth_m, r.slope))
    case.check(u_m_s=factor * r.depth_m**of_depth * r.slope**of_slope)
    assert kind.startswith(case.expected["regime"])


def test_brownlies_upper_regime(cases):
    (case := cases["brownlie-upper-velocity"]).check(u_m_s=resistance.brownlie_m_s(case.river(), 2.322, True))


@pytest.mark.parametrize("name", ["12mm", "25mm", "eroded-fractions", "12mm-maximum"])
def test_gessler(cases, name):
    case = cases[f"gessler-{name}"]
    r, sizes_mm, shares = case.river(), 1000 * np.array(case.given["d_i_m"]), np.array(case.given["p_i"])
    if "tau0_pa" in case.given:
        left = motion.staying(r, sizes_mm, case.given["tau0_pa"]) * shares
        case.check(
            d_armour_m=motion.armour_mm(r, sizes_mm, shares, case.given["tau0_pa"]) / 1000, p_armour=left / left.sum()
        )
    else:
        mean_mm, shear_pa = motion.coarsest_armour(r, sizes_mm, shares)
        case.check(d_armour_m=mean_mm / 1000, tau0_pa=shear_pa)


def test_cruickshank_and_garcia(cases):
    [found] = motion.cruickshank_garcia((case := cases["cruickshank-garcia"]).river(armour_percent=80))
    case.check(d_armour_m=found["armour_mm"] / 1000, tau_c_pa=found["critical_shear_pa"])


def test_patterns_and_bends(cases):
    (case := cases["slope-schumm"]).check(slope=planform.schumm(case.river())[0]["slope"])
    (case := cases["slope-lane-meandering"]).check(slope=planform.lane(case.river(slope=0.01))[0]["slope"])
    for name in ("bray", "schumm"):
        [found] = getattr(planform, name)((case := cases[f"geometry-{name}"]).river())
        case.check(width_m=found["width_m"], depth_m=found["depth_m"])
    [found] = planform.bend((case := cases["bend-superelevation"]).river(depth_m=2))
    case.check(dz_m=found["superelevation_m"])
    assert found["max_depth_m"] == pytest.approx(cases["bend-radius-altunin"].given["max_depth_m"])


LOADS = {
    **{f"mpm-ex{one}": {"gb": loads.meyer_peter_muller} for one in ("3.7", "3.8", "4.2")},
    **{f"pernecker-vollmers-ex{one}": {"gb": loads.pernecker_vollmers} for one in ("3.7", "3.8", "4.2")},
    **{f"frijlink-ex{one}": {"gb": loads.frijlink} for one in ("3.7", "4.2")},
    **{
        f"{name.replace('_', '-')}-ex{one}":
            {"gbt_maza": getattr(loads, f"{name}_maza"), "gbt_original": getattr(loads, name)}
        for name in ("engelund_hansen", "graf_acaroglu")
        for one in ("3.7", "3.8", "4.2")
    },
    **{f"brownlie-ex{one}": {"gbt": loads.brownlie} for one in ("3.7", "4.2")},
    **{
        f"bagnold-ex{one}": {"gb": loads.bagnold_bed, "gbs": lambda r: loads.bagnold(r) - loads.bagnold_bed(r)}
        for one in ("3.7", "3.8")
    },
    "thesis-meyer-peter-1": {"gb": loads.meyer_peter_1934},
    "thesis-meyer-peter-2": {"gb": loads.meyer_peter_density},
    "thesis-sato": {"gb": loads.sato_kikkawa_ashida},
    **{
        f"thesis-{name.replace('_', '-')}": {"gb": getattr(loads, name)}
        for name in (
            "schoklitsch", "schoklitsch_shields", "shields", "einstein_brown", "yalin", "pernecker_vollmers",
            "inglis_lacey", "bogardi", "duboys_straub",
        )
    },
}  # fmt: skip


@pytest.mark.parametrize("name", LOADS)
def test_loads(cases, name):
    given, more = (case := cases[name]).given, {}
    if "q_m2_s" in given:
        more = {"depth_m": 1, "velocity_m_s": given["q_m2_s"]}
    if "mean_depth_m" in given:
        more = {"depth_m": given["mean_depth_m"], "max_depth_m": given["depth_m"]}
    case.check(**{f"{key}_kg_s_m": method(case.river(**more)) for key, method in LOADS[name].items()})


def test_suspension(cases):
    cases["rouse-profile"].check(c_y_kg_m3=4e-5 * suspension.rouse(1.25, 1.5, 2.5, 2.743))
    given = (case := cases["lane-kalinske"]).given
    flow = {"velocity_m_s": given["q_m2_s"] / 2.5, "hydraulic_radius_m": 2.16542, "slope": 0.00105, "d50_mm": 1.32}
    case.check(gs_kg_s_m=suspension.lane_kalinske(case.river(**flow)))
    case, shear_m_s = cases["brooks"], 0.4 * (6.428 / 2.5) / 5.339
    r = case.river(velocity_m_s=6.428 / 2.5, hydraulic_radius_m=1, slope=shear_m_s**2 / 9.81)
    r.__dict__["suspended_fall_m_s"] = 0.8 * shear_m_s / 2.5
    case.check(t_brooks=suspension.brooks_factor(0.8, 5.339), gs_kg_s_m=suspension.brooks(r))


def test_the_formative_discharge_by_gumbel(cases):
    flows_m3s = (case := cases["formative-discharge-gumbel"]).given["annual_max_m3_s"]
    record = pd.DataFrame({"year": range(2000, 2010), "value": flows_m3s})
    case.check(
        q_m3_s=hydrogis.frequency(record, return_periods=1.4, distribution="gumbel", fit="finite-sample")["value"][0]
    )


def check_shape(case, found):
    case.check(**{name: found[name] for name in ("width_m", "depth_m", "slope")})


def test_altunin(cases):
    for case in (cases["altunin-first-pass"], cases["altunin-alpha-quarter"]):
        check_shape(case, regime.altunin_shape(*(case.given[name] for name in ("q_m3_s", "v_phi_m_s", "a_s", "alpha"))))
    case = cases["altunin-iterated"]
    check_shape(case, regime.altunin(case.river(d90_mm=4.5))[0])  # for which the table gives the example's 0.79 m/s


@pytest.mark.parametrize(
    ("name", "method", "more"),
    [
        ("maza-cruickshank-sand", regime.maza_cruickshank_ii, {}),
        ("maza-cruickshank-threshold", regime.maza_cruickshank_iii, {}),
        ("blench-negligible-load", regime.blench, {}),
        ("blench-with-load", regime.blench, {"bed_load_m3_s": 0.005}),
    ],
)
def test_stable_sections(cases, name, method, more):
    check_shape(cases[name], method(cases[name].river(**more))[0])
