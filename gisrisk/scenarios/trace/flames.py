"""How the formulas of flames, their heat and its harm are shown."""

from gisrisk.footprints.profile import fatality_probability
from gisrisk.norms import fires as tables
from gisrisk.physics.fire import fireball, flame, jet, radiation
from gisrisk.physics.fire import probits as harm
from gisrisk.scenarios.outcomes import jets, pool_fires, profiles
from gisrisk.scenarios.trace.recorder import Formula as F

_LENGTH = "Length of the flame", "Длина пламени"
_JET = "Length of the jet flame", "Длина факела"
_EMISSIVE = "Emissive power of the flame", "Среднеповерхностная интенсивность излучения"
_FLUX = "Heat flux", "Интенсивность теплового излучения"
_FLAME = "d [m]; m′ [kg/(m² s)]; ρ_a [kg/m³]"

# fmt: off
FLAMES = (
    F(flame.effective_diameter, "П3.58", "Effective diameter", "Эффективный диаметр очага", "d [m] = √(4·F/π)",
      "F [m²]", lambda v: v.caller == "_pool_flame" and (v.result, v.area_m2)),
    F(pool_fires._pool_flame, "", "A long pool burns as a row of N cylinders of its width",
      "Вытянутый пролив: ряд из N цилиндров по его ширине", "d [m]", "l [m]; N",
      lambda v: v.long_sides_m and (v.diameter_m, v.length_m, v.count)),
    F(flame.pure_burning_rate, "П3.53.2", "Burning rate", "Удельная массовая скорость выгорания",
      "m′ [kg/(m² s)] = 0.001·H_сг/(L_g + C_p·max(T_b − T_a; 0))",
      "H_сг [J/kg]; L_g [J/kg]; C_p [J/(kg K)]; T_b [°C]; T_a [°C]",
      lambda v: (v.result, v.combustion_j_kg, v.latent_j_kg, v.heat_capacity, v.boiling_c, v.ambient_c)),
    F(flame.wind_number, "П3.60", "Dimensionless wind speed", "Безразмерная скорость ветра",
      "u_* = w_0/(m′·g·d/ρ_п)^(1/3)", "w_0 [m/s]; m′ [kg/(m² s)]; d [m]; ρ_п [kg/m³]",
      lambda v: v.wind_ms > 0 and (v.result, v.wind_ms, v.burning_rate, v.diameter_m, v.vapour_density)),
    F(flame.flame_length, "П3.59.1", *_LENGTH, "L [m] = 42·d·(m′/(ρ_a·√(g·d)))^0.61", _FLAME,
      lambda v: v.wind_number < 1 and (v.result, v.diameter_m, v.burning_rate, v.air_density)),
    F(flame.flame_length, "П3.59", *_LENGTH, "L [m] = 55·d·(m′/(ρ_a·√(g·d)))^0.67·u_*^(k)", f"{_FLAME}; u_*; k",
      lambda v: v.wind_number >= 1
      and (v.result, v.diameter_m, v.burning_rate, v.air_density, v.wind_number, v.wind_exponent)),
    F(flame.flame_tilt, "П3.61", "Tilt of the flame", "Угол отклонения пламени", "θ [rad] = arccos(u_*^−0.5)", "u_*",
      lambda v: v.wind_number >= 1 and (v.result, v.wind_number)),
    F(pool_fires.emissive_power, "", f"{_EMISSIVE[0]}, by table П3.4", f"{_EMISSIVE[1]} по таблице П3.4",
      "E_f [kW/m²]", "d [m]", lambda v: v.kind in tables.EMISSIVE_POWER and (v.result, v.diameter_m)),
    F(flame.oil_emissive_power, "П3.53", *_EMISSIVE, "E_f [kW/m²] = 140·exp(−0.12·d) + 20·(1 − exp(−0.12·d))", "d [m]",
      lambda v: (v.result, v.diameter_m)),
    F(flame.pure_emissive_power, "П3.53.1", *_EMISSIVE, "E_f [kW/m²] = 0.4·m′·H_сг/(1 + 4·L/d)",
      "m′ [kg/(m² s)]; H_сг [kJ/kg]; L [m]; d [m]",
      lambda v: (v.result, v.burning_rate, v.combustion_j_kg / 1000, v.length_m, v.diameter_m)),
    F(jet.jet_length, "П3.70", *_JET, "L_F [m] = K·G^0.4", "K; G [kg/s]",
      lambda v: (v.result, v.coefficient, v.rate_kg_s)),
    F(jet.hydrogen_jet_length, "П3.71", *_JET, "L_F [m] = 54·(G·d_hol)^0.312", "G [kg/s]; d_hol [m]",
      lambda v: (v.result, v.rate_kg_s, v.hole_m)),
    F(jet.jet_width, "П3.72", "Width of the jet flame", "Ширина факела", "d [m] = k_f·L_F", "k_f; L_F [m]",
      lambda v: (v.result, jet.jet_width(1, v.is_hydrogen), v.length_m)),
    F(jets.horizontal_jet, "", "Radius within which the flux is q", "Радиус зоны с интенсивностью излучения q",
      "r_б [m] = 1.5·L_F", "L_F [m]; q [kW/m²]", lambda v: (v.halo.radius_m, v.length_m, v.halo.flux_kw_m2)),
    F(radiation.cylinder_flux, "П3.57", "Relative length of the flame", "Относительная длина пламени", "a = 2·L/d",
      "L [m]; d [m]", lambda v: (v.a, v.length_m, v.diameter_m)),
    F(radiation.cylinder_flux, "П3.57.1", "Relative distance", "Относительное расстояние", "b = 2·(r + d/2)/d",
      "r [m]; d [m]", lambda v: (v.b, v.from_edge_m, v.diameter_m)),
    F(radiation.view_factors, "П3.55", "View factor, vertical", "Фактор облучённости вертикальной площадки", "F_V",
      "a; b; θ [rad]; A; B; C; D; E; F", lambda v: (v.result[0], v.a, v.b, v.tilt_rad, v.A, v.B, v.C, v.D, v.E, v.F)),
    F(radiation.view_factors, "П3.56", "View factor, horizontal", "Фактор облучённости горизонтальной площадки", "F_H",
      "a; b; θ [rad]", lambda v: (v.result[1], v.a, v.b, v.tilt_rad)),
    F(radiation.transmissivity, "П3.62", "Transmissivity of the air", "Коэффициент пропускания атмосферы",
      "τ = exp(−0.0007·r)", "r [m]", lambda v: v.caller == "cylinder_flux" and (v.result, v.path_m)),
    F(radiation.cylinder_flux, "П3.52, П3.54", *_FLUX, "q [kW/m²] = E_f·√(F_V^2 + F_H^2)·τ", "E_f [kW/m²]; F_V; F_H; τ",
      lambda v: (v.result, v.emissive_kw_m2, v.vertical, v.horizontal, radiation.transmissivity(v.from_edge_m))),
    F(profiles.PoolFlame.heat_flux_kw_m2, "", "Flux of all N cylinders", "Интенсивность излучения всех N цилиндров",
      "q [kW/m²]", "N", lambda v: len(v.self.offsets_m) > 1 and (v.total, len(v.self.offsets_m))),
    F(profiles.PoolFlame.heat_flux_kw_m2, "", "Heat flux, no less than from the tank's own fire",
      "Интенсивность излучения, не ниже чем от пожара резервуара", "q [kW/m²]", "",
      lambda v: v.self.within and (v.result,)),
    F(fireball.fireball_diameter, "П3.64", "Diameter of the fireball", "Эффективный диаметр огненного шара",
      "D_s [m] = 6.48·m^0.325", "m [kg]", lambda v: (v.result, v.mass_kg)),
    F(fireball.fireball_duration, "П4.8", "Duration of the fireball", "Время существования огненного шара",
      "t [s] = 0.92·m^0.303", "m [kg]", lambda v: (v.result, v.mass_kg)),
    F(fireball.fireball_flux, "П3.52, П3.63, П3.65", *_FLUX,
      "q [kW/m²] = E_f·D_s^2/(4·(H^2 + r^2))·exp(−0.0007·(√(r^2 + H^2) − D_s/2))", "E_f [kW/m²]; D_s [m]; H [m]; r [m]",
      lambda v: (v.result, v.emissive_kw_m2, v.diameter_m, v.diameter_m, v.distance_m)),
    F(profiles._Cylinder.probit, "", "Run to where the flux is 4 kW/m²", "Путь до зоны с интенсивностью 4 кВт/м²",
      "x [m] = r_б − r", "r_б [m]; r [m]",
      lambda v: ((safe_m := v.self.joints_m(v.winds_ms)[0]) - v.distance_m, safe_m, v.distance_m)),
    F(profiles.JetHalo.probit, "", "Run to the edge of the heat", "Путь до границы зоны излучения", "x [m] = r_б − r",
      "r_б [m]; r [m]", lambda v: (v.self.radius_m - v.distance_m, v.self.radius_m, v.distance_m)),
    F(harm.escape_time, "П4.9", "Time of exposure", "Эффективное время экспозиции", "t [s] = 5 + max(x; 0)/5", "x [m]",
      lambda v: (v.result, v.to_safety_m)),
    F(harm.thermal_probit, "П4.7", "Probit of death by heat", "Пробит-функция для теплового излучения",
      "Pr = k + 2.56·ln(t·q^(4/3))", "k; t [s]; q [kW/m²]",
      lambda v: v.flux_kw_m2 > 0 and (v.result, v.constant, v.exposure_s, v.flux_kw_m2)),
    F(fatality_probability, "П4.2", "Chance of death", "Условная вероятность поражения", "Q_d = Φ(Pr − 5)", "Pr",
      lambda v: v.probit > -1000 and (v.result, v.probit)),
)
# fmt: on
