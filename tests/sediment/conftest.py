import json
from pathlib import Path

import pytest

from hydrogis.sediment.flows import completed_flow
from hydrogis.sediment.grading import completed
from hydrogis.sediment.river import River

_NAMES = {
    "q_m3_s": "q_m3s", "u_m_s": "velocity_m_s", "rho_s_kg_m3": "grain_density_kg_m3", "nu_m2_s": "viscosity_m2_s",
    "side_slope_h_v": "side_slope", "eps_bed": "bed_shear_factor", "eps_side": "side_shear_factor",
    "top_width_m": "width_m", "e_b": "bagnold_eb", "tan_alpha": "bagnold_tan_alpha", "k_bank": "bank_k",
    "qbt_m3_s": "total_load_m3_s", "f_s": "blench_fs", "q_mean_m3_s": "mean_q_m3s", "m_percent": "fines_percent",
    "q2_m3_s": "q2_m3s", "c_a_kg_m3": "concentration_kg_m3", "a_m": "sample_height_m", "radius_m": "bend_radius_m",
}  # fmt: skip


class Case:
    def __init__(self, stored):
        self.given, self.expected, self.tolerance = stored["inputs"], stored["recomputed"], stored["rel_tol"]

    def figures(self, **more):
        """Its inputs under our names, with the diameters that its law gives."""
        given = self.given
        grains = {
            f"{name}m": 1000 * given[name] for name in ("d35_m", "d50_m", "d84_m", "d90_m", "dm_m") if name in given
        }
        grains |= {"d50_mm": 1000 * given["d_m"]} if "d_m" in given else {}
        grains |= {"sigma_g": given["sigma_g"]} if "sigma_g" in given else {}
        grains |= {"is_logarithmic": 1} if given.get("distribution") == "logarithmic" else {}
        own = {_NAMES.get(name, name): value for name, value in given.items()}
        own = {name: value for name, value in own.items() if name in River.__dataclass_fields__}
        own |= {"roughness_mm": 1000 * given["ks_m"]} if "ks_m" in given else {}
        return own | (completed(grains) if grains else {}) | more

    def river(self, **more):
        return River(**completed_flow(self.figures(**more)))

    def check(self, **found):
        assert found
        for name, value in found.items():
            assert value == pytest.approx(self.expected[name], rel=self.tolerance), name


@pytest.fixture(scope="session")
def cases():
    stored = json.loads(Path(__file__).with_name("cases.json").read_text("utf-8"))
    return {one["id"]: Case(one) for one in stored}
