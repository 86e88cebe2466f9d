"""The probability of escape from a burning building (paragraphs 45 and 47), and queues on the way (appendix 5)."""

import math

MIN_PROBABILITY, MAX_PROBABILITY = 0.001, 0.999
USABLE_SHARE = 0.8
"""The share of the blocking time in which people can still leave."""


def lethality(escape: float, other_exits: float, protection: float) -> float:
    """Returns the probability of fatality, from those of escape, other exits and protection (formula 5).

    >>> round(lethality(0.5, 0.03, 0.9), 6)
    0.0485
    """
    return (1 - escape) * (1 - other_exits) * (1 - protection)


def escape_probability(blocking_s: float, evacuation_s: float, delay_s: float) -> float:
    """Returns the probability of escape (formula 6).

    The middle branch is kept between the other two, so that more time is never worse.

    >>> [escape_probability(blocking_s, 60, 40) for blocking_s in (75, 100, 125)]
    [0.001, 0.5, 0.999]
    """
    spare_s = USABLE_SHARE * blocking_s - evacuation_s
    if spare_s <= 0:
        return MIN_PROBABILITY
    return MAX_PROBABILITY if spare_s >= delay_s else min(max(spare_s / delay_s, MIN_PROBABILITY), MAX_PROBABILITY)


def statistical_escape_probability(blocking_s: float, evacuation_s: float, delay_s: float, scatter_s: float) -> float:
    """Returns the probability of escape by formulas 7 and 8. `scatter_s` is the square root of σ₁² + σ₂².

    >>> round(statistical_escape_probability(100, 50, 15, 15), 4)
    0.8413
    """
    gamma = (USABLE_SHARE * blocking_s - evacuation_s - delay_s) / scatter_s
    return math.erfc(-gamma / math.sqrt(2)) / 2


def protection_probability(
    sprinklers: float, alarm: float, warning: float, smoke_control: float, by_alarm: bool
) -> float:
    """Returns the probability that protection works: formula 9, or 10 if the alarm also starts the sprinklers.

    >>> [round(protection_probability(0.9, 0.8, 0.8, 0.8, by_alarm), 4) for by_alarm in (False, True)]
    [0.9768, 0.7968]
    """
    both_fail = (1 - smoke_control) * (1 - warning)
    if by_alarm:
        return alarm * (1 - (1 - sprinklers) * both_fail)
    return 1 - (1 - sprinklers) * (1 - alarm * (1 - both_fail))


def sprinklers_act_in_time(response_s: float, blocking_s: float, evacuation_s: float, delay_s: float) -> bool:
    """Tells whether sprinklers act in time: while people are still there, and before the exit is blocked (П2.2)."""
    return response_s < min(evacuation_s + delay_s, USABLE_SHARE * blocking_s)


def time_to_start(area_m2: float) -> float:
    """Returns the time in seconds until people in the burning room start to leave (formula 11).

    >>> time_to_start(300)
    8.0
    """
    return 5 + 0.01 * area_m2


def queue_times(crowd_m2: float, inflow_m2_min: float, outflow_m2_min: float) -> tuple[float, float]:
    """Returns the delay in a queue (П5.16) and the queue's duration (П5.17), in s. A flow is intensity × width.

    >>> queue_times(5, 20, 10)
    (15.0, 30.0)
    """
    lasts_s = 60 * crowd_m2 / outflow_m2_min
    return lasts_s - 60 * crowd_m2 / inflow_m2_min, lasts_s
