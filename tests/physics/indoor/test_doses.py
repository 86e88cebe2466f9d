"""The thresholds within formulas П5.1 and П5.7."""

import math

import numpy as np

from gisrisk.physics.indoor import doses
from tests.sites import near


def test_radiation_counts_from_2_5_kw_and_frost_gives_no_dose():
    # П5.2 allows 4.2 × 2.5^−1.9 = 0.73648 min.
    assert doses.heat_dose_rate(np.full(2, -30.0), np.array([2.499, 2.5]), False).tolist() == near(
        [0, 1 / 0.73648], 1e-5
    )


def test_co2_quickens_breathing_only_above_2_percent():
    rates = doses.toxic_dose_rate(np.full(2, 3500.0), None, np.array([20_000, 20_000.5]))
    assert rates.tolist() == near([0.1, 0.1 * math.exp(2.00005 / 5)])


def test_co2_multiplies_the_hcn_within_its_exponent():
    rate = doses.toxic_dose_rate(np.zeros(1), np.array([43.0]), np.array([50_000.0]))
    assert rate.tolist() == near([math.exp(math.e) / 220])


def test_a_dose_takes_the_mean_of_each_step():
    rates = doses.step_means(np.array([0.0, 2, 6]))
    assert doses.dose(np.array([0.0, 60, 90]), rates).tolist() == [0, 1, 3]


def test_a_limit_that_is_only_touched_is_reached():
    assert doses.reaching_time(np.array([0.0, 10, 20]), np.array([20.0, 60, 40]), 60) == 10
