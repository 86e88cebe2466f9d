"""How the formulas of outflow, pools and clouds are shown."""

from typing import Any

from gisrisk.physics.release import boiling, gas_outflow, outflow, real_gas, vapour
from gisrisk.scenarios import event_trees as trees
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.outcomes import clouds
from gisrisk.scenarios.releases import fluid, phases, pools, release, rupture
from gisrisk.scenarios.sources import pipes, tanks, vessels
from gisrisk.scenarios.trace.recorder import Formula as F
from gisrisk.site.features import Phase, Tank


def _spill(v: Any) -> tuple[float, ...]:
    """The largest pool's area, spread and volume; then its bund's area, if it has one."""
    pool = max(v.result, key=lambda pool: pool.area_m2)
    in_bund = (pool.bund.geometry.area,) if pool.bund else ()
    return pool.area_m2, pools.spread_per_m(v.site, pool.bund), v.volume_m3, *in_bund


def _fills_bund(v: Any) -> bool:
    return len(_spill(v)) == 4 and v.site.settings.method.leak_pool == "bund"


_RATE = "Initial rate of outflow", "Начальный массовый расход"
_MASS = "Mass released", "Масса вышедшего вещества"
_VOLUME = "Volume spilt", "Объём пролитой жидкости"
_AREA = "Area of the pool", "Площадь пролива"
_HOLE = "A_hol [m²]; μ"

# fmt: off
RELEASES = (
    F(outflow.circle_area, "", "Area of the hole", "Площадь отверстия", "A_hol [m²] = π·d_hol^2/4", "d_hol [m]",
      lambda v: v.caller in ("_leak", "rate_kg_s") and (v.result, v.diameter)),
    F(phases.vapour_gauge_pa, "", "Gauge pressure of the vapour", "Избыточное давление насыщенных паров",
      "ΔP_н [Pa] = 1000·10^(A − B/(C + t)) − P_0", "A; B; C; t [°C]",
      lambda v: v.result and (v.result, *v.contents.boiling_antoine, v.contents.temperature_c)),
    F(outflow.liquid_rate, "П3.2", *_RATE, "G [kg/s] = μ·ρ·A_hol·√(2·g·h)", f"{_HOLE}; ρ [kg/m³]; h [m]",
      lambda v: not v.gauge_pa and v.head_m and (v.result, v.hole_m2, v.discharge, v.density, v.head_m)),
    F(outflow.liquid_rate, "П3.10", *_RATE, "G [kg/s] = μ·ρ·A_hol·√(2·ΔP/ρ + 2·g·h)",
      f"{_HOLE}; ρ [kg/m³]; ΔP [Pa]; h [m]",
      lambda v: v.gauge_pa and (v.result, v.hole_m2, v.discharge, v.density, v.gauge_pa, v.head_m)),
    F(gas_outflow.gas_density, "", "Density of the ideal gas", "Плотность идеального газа",
      "ρ_ид [kg/m³] = P_V·M/(8310·T)", "P_V [Pa]; M [kg/kmol]; T [K]",
      lambda v: v.caller == "_gas_density" and (v.result, v.pressure_pa, v.molar_mass, v.temperature_k)),
    F(real_gas.acentric_factor, "", "Acentric factor", "Фактор ацентричности",
      "ω = 3/7·T_b/(T_C − T_b)·lg(P_C/P_0) − 1", "T_b [K]; T_C [K]; P_C [Pa]",
      lambda v: (v.result, v.boiling_k, v.critical_k, v.critical_pa)),
    F(vars(fluid.Fluid)["_compressibility"].fget, "", "Compressibility, by Lee and Kesler's equation",
      "Коэффициент сжимаемости по уравнению Ли — Кеслера", "z", "T_R; P_R; ω",
      lambda v: hasattr(v, "reduced") and (v.result, *v.reduced, v.acentric)),
    F(vars(fluid.Fluid)["density"].fget, "", "Density of the gas inside", "Плотность газа в оборудовании",
      "ρ_V [kg/m³] = ρ_ид/z", "ρ_ид [kg/m³]; z",
      lambda v: v.self.phase is Phase.GAS and (v.result, v.self._gas_density, v.self._compressibility)),
    F(gas_outflow.gas_rate, "П3.12", "Rate of subsonic outflow", "Массовый расход при докритическом истечении",
      "G [kg/s] = A_hol·μ·√(P_V·ρ_V·2·γ/(γ − 1)·(P_0/P_V)^(2/γ)·(1 − (P_0/P_V)^((γ − 1)/γ)))",
      f"{_HOLE}; P_V [Pa]; ρ_V [kg/m³]; γ",
      lambda v: not v.is_choked and (v.result, v.hole_m2, v.discharge, v.pressure_pa, v.density, v.gamma)),
    F(gas_outflow.gas_rate, "П3.14", "Rate of choked outflow", "Массовый расход при сверхкритическом истечении",
      "G [kg/s] = A_hol·μ·√(P_V·ρ_V·γ·(2/(γ + 1))^((γ + 1)/(γ − 1)))", f"{_HOLE}; P_V [Pa]; ρ_V [kg/m³]; γ",
      lambda v: v.is_choked and (v.result, v.hole_m2, v.discharge, v.pressure_pa, v.density, v.gamma)),
    F(gas_outflow.vapour_phase_rate, "П3.15", "Rate of the vapour phase", "Массовый расход паровой фазы",
      "G_V [kg/s] = μ·A_hol·√(P_C·M/(8310·T_C)·P_C·(0.167·P_R^5 + 0.534·P_R^1.95))",
      f"{_HOLE}; M [kg/kmol]; P_C [Pa]; T_C [K]; P_R",
      lambda v: (v.result, v.hole_m2, v.discharge, v.molar_mass, v.critical_pa, v.critical_k, v.reduced)),
    F(gas_outflow.liquid_phase_rate, "П3.16", "Rate of the liquid phase", "Массовый расход жидкой фазы",
      "G_L [kg/s] = G_V·√(ρ_L/ρ_ид·P_R)/(1.22·T_R^1.5)", "G_V [kg/s]; ρ_L [kg/m³]; ρ_ид [kg/m³]; P_R; T_R",
      lambda v: (v.result, v.vapour_kg_s, v.liquid_density, v.vapour_density, v.reduced_pressure,
                 v.reduced_temperature)),
    F(fluid.Fluid.rate_kg_s, "", "Rate taken: the greater of П3.16 and that of a liquid",
      "Принятый расход: больший из расходов по (П3.16) и для жидкости", "G [kg/s]", "",
      lambda v: hasattr(v, "subcooling_pa") and (v.result,)),
    F(pipes.flow_event_trees, "П3.24", *_MASS, "m [kg] = G·τ + m_0", "G [kg/s]; τ [s]; m_0 [kg]",
      lambda v: (v.mass_kg, v.rate, v.source.shutoff_s, v.held_kg if v.event == "rupture" else 0)),
    F(pipes.flow_event_trees, "", "Rate, as the flow bounds it", "Расход, ограниченный подачей", "G [kg/s] = Q·ρ/3600",
      "Q [m³/h]; ρ [kg/m³]",
      lambda v: v.rate == (v.source.flow_m3h or 0) * v.fluid.density / 3600
      and (v.rate, v.source.flow_m3h, v.fluid.density)),
    F(outflow.drained_mass, "П3.5", *_MASS, "m [kg] = G·t − ρ·g·μ^2·A_hol^2·t^2/(2·A_R)",
      f"G [kg/s]; t [s]; ρ [kg/m³]; {_HOLE}; A_R [m²]",
      lambda v: (v.result, v.rate_kg_s, v.flowing_s, v.density, v.hole_m2, v.discharge, v.section_m2)),
    F(vessels.Vessel._leak, "", "Mass from a hole below the level", "Масса при истечении жидкой фазы",
      "m [kg] = min(G·t; m_0)", "G [kg/s]; t [s]; m_0 [kg]",
      lambda v: v.stream == "liquid" and v.fluid.gauge_pa
      and (v.result.mass_kg, v.rate, v.method.release_time_s, v.self._available_kg)),
    F(vessels.Vessel._leak, "", "Mass from a hole in the gas space", "Масса при истечении газовой фазы",
      "m [kg] = min(G·t; m_0)", "G [kg/s]; t [s]; m_0 [kg]",
      lambda v: v.stream != "liquid" and (v.result.mass_kg, v.rate, v.method.release_time_s, v.self._available_kg)),
    F(trees.build_event_tree, "П3.23", *_MASS, "m [kg] = ρ·V", "ρ [kg/m³]; V [m³]",
      lambda v: not v.release.hole and isinstance(tank := v.release.contents.source, Tank)
      and (v.release.mass_kg, v.release.contents.substance.density_kg_m3, tank.spillable_m3)),
    F(trees.build_event_tree, "", "Mass released: all the contents", "Масса вышедшего вещества: всё содержимое",
      "m [kg]", "",
      lambda v: not v.release.hole and not isinstance(v.release.contents.source, Tank) and (v.release.mass_kg,)),
    F(vapour.vented_mass, "П3.28", "Mass of vapour", "Масса паров", "m [kg] = ρ_п·V·1000·P_н/P_0",
      "ρ_п [kg/m³]; V [m³]; P_н [kPa]", lambda v: (v.result, v.density, v.volume_m3, v.pressure_kpa)),
    F(boiling.flashing_share, "П3.68", "Share that flashes", "Доля мгновенно испарившейся жидкости",
      "δ = 1 − exp(−C_p·ΔT/L_g)", "C_p [J/(kg K)]; ΔT [K]; L_g [J/kg]",
      lambda v: (v.share, v.heat_capacity, v.superheat_k, v.latent_j_kg)),
    F(boiling.flashing_share, "", "From δ = 0.35, all enters the air", "При δ ≥ 0,35 в облако переходит вся масса",
      "δ", "", lambda v: v.result != v.share and (v.result,)),
    F(release.leak, "", *_VOLUME, "V [m³] = (1 − δ)·m/ρ", "δ; m [kg]; ρ [kg/m³]",
      lambda v: v.airborne < 1 and (v.volume_m3, v.airborne, v.mass_kg, v.fluid.density)),
    F(vessels.Vessel._rupture, "", *_VOLUME, "V [m³] = (1 − δ)·m/ρ", "δ; m [kg]; ρ [kg/m³]",
      lambda v: v.airborne < 1 and (v.volume_m3, v.airborne, v.result.mass_kg, v.self.fluid.density)),
    F(tanks._leak, "", *_VOLUME, "V [m³] = min(m/ρ; V_0)", "m [kg]; ρ [kg/m³]; V_0 [m³]",
      lambda v: (v.volume_m3, v.drained_kg, v.density, v.tank.spillable_m3)),
    F(pools.spill, "П3.27", *_AREA, "F [m²] = f_р·V", "f_р [1/m]; V [m³]", lambda v: len(_spill(v)) == 3 and _spill(v)),
    F(pools.spill, "П3.27", *_AREA, "F [m²] = min(f_р·V; F_обв)", "f_р [1/m]; V [m³]; F_обв [m²]",
      lambda v: len(_spill(v)) == 4 and not _fills_bund(v) and _spill(v)),
    F(pools.spill, "", "Area of the pool: the whole bund", "Площадь пролива: всё обвалование", "F [m²]", "",
      lambda v: _fills_bund(v) and _spill(v)[:1]),
    F(rupture._overtopping, "", "Share that tops the bund", "Доля жидкости, перелившейся через обвалование", "Q",
      "a [m]; h [m]", lambda v: (v.result, v.bund.height_m, v.level_m)),
    F(rupture.collapse, "П3.27", *_AREA, "F [m²] = F_обв + f_р·Q·V", "F_обв [m²]; f_р [1/m]; Q; V [m³]",
      lambda v: v.bund and (v.result[0][0].area_m2, v.bund.geometry.area, pools.spread_outside(v.contents.site, v.bund),
                            v.share, v.volume_m3)),
    F(vapour.vapour_density, "П3.29", "Density of the vapour", "Плотность паров",
      "ρ_п [kg/m³] = M/(22.413·(1 + 0.00367·t))", "M [kg/kmol]; t [°C]",
      lambda v: (v.result, v.molar_mass, v.temperature_c)),
    F(vars(Contents)["vapour_pressure_kpa"].fget, "", "Saturated vapour pressure", "Давление насыщенных паров",
      "P_н [kPa] = min(10^(A − B/(C + t)); 101.325)", "A; B; C; t [°C]",
      lambda v: (v.result, *v.antoine, v.self.temperature_c)),
    F(vapour.evaporation_rate, "П3.67", "Rate of evaporation", "Интенсивность испарения",
      "W [kg/(m² s)] = 10^−6·η·√(M)·P_н", "η; M [kg/kmol]; P_н [kPa]",
      lambda v: (v.result, 1, v.molar_mass, v.pressure_kpa)),
    F(boiling.boiled_kg_m2, "П3.69", "Boiled off in the time t", "Выкипает с единицы площади за время t",
      "w_к [kg/m²] = (ε·(2·√(t) − √(10))/√(π) + 0.035·λ_a·(u/ν_a)^0.8·t/d^0.2)·max(T_0 − T_b; 0)/L_g",
      "ε [J/(m² K √s)]; t [s]; λ_a [W/(m K)]; u [m/s]; ν_a [m²/s]; d [m]; T_0 [°C]; T_b [°C]; L_g [J/kg]",
      lambda v: (v.result, v.effusivity, v.time_s, v.conductivity, v.wind_ms, v.viscosity, v.diameter_m, v.ground_c,
                 v.boiling_c, v.latent_j_kg)),
    F(release.Release.cloud_kg, "П3.30", "Mass of the cloud", "Масса паров в облаке",
      "m_п [kg] = min(δ·m + W·t·F; m)", "δ; m [kg]; W [kg/(m² s)]; t [s]; F [m²]",
      lambda v: v.self.airborne < 1 and not hasattr(v, "boiled")
      and (v.result, v.self.airborne, v.self.mass_kg, v.contents.evaporation_kg_m2s, v.time_s, v.pool_m2)),
    F(release.Release.cloud_kg, "П3.30", "Mass of the cloud", "Масса паров в облаке",
      "m_п [kg] = min(δ·m + max(W·t; w_к)·F; m)", "δ; m [kg]; W [kg/(m² s)]; t [s]; w_к [kg/m²]; F [m²]",
      lambda v: hasattr(v, "boiled")
      and (v.result, v.self.airborne, v.self.mass_kg, v.contents.evaporation_kg_m2s, v.time_s, v.boiled, v.pool_m2)),
    F(vapour.flammable_radius, "П3.32, П3.34", "Radius of the flammable zone", "Радиус зоны НКПР",
      "R_НКПР [m] = 7.8·(m_п/(ρ_п·C_НКПР))^0.33", "m_п [kg]; ρ_п [kg/m³]; C_НКПР [% vol.]",
      lambda v: (v.result, v.mass_kg, v.density, v.lfl_pct)),
    F(clouds._cloud_size, "", "The cloud reaches as far as its jet", "Зона НКПР принята по длине струи",
      "R_НКПР [m] = L_F/1.2", "L_F [m]", lambda v: v.radius_m > v.in_still_air_m and (v.radius_m, 1.2 * v.radius_m)),
    F(vapour.flash_fire_radius, "П3.66", "Reach of the hot products", "Радиус воздействия продуктов сгорания",
      "R_F [m] = 1.2·R_НКПР", "R_НКПР [m]", lambda v: v.caller == "_flash_zone" and (v.result, v.flammable_radius_m)),
)
# fmt: on
