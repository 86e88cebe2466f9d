"""The probability of fatality in `room` from a fire in the room `origin` (paragraphs 42, 45 and 47).

By formulas 9 and 10 nobody dies once alarm and warning have worked. So the times are those of a warning that fails:
the shorter ones of a warning that works would credit it a second time.
"""

import math

from gisrisk.buildings.results import Evacuation
from gisrisk.norms import buildings as tables
from gisrisk.norms.buildings import RELIABILITY, Systems
from gisrisk.physics.indoor import escape
from gisrisk.site.buildings import Agent, Room


def is_seen(origin: Room, room: Room) -> bool:
    """Tells whether everyone sees the fire at once, so that alarm and warning are not credited (paragraph 42)."""
    return room is origin and room.open_view


def systems(origin: Room, room: Room) -> Systems:
    """Returns each system's reliability: alarm and extinguishing in `origin`, warning and smoke control in `room`."""
    # Gas, powder and aerosol are let in only once people have left.
    is_fought = origin.sprinklers and (room is not origin or origin.agent is Agent.WATER)
    return Systems(
        _probability(is_fought, origin.p_sprinklers, RELIABILITY.sprinklers),
        _probability(origin.alarm and not is_seen(origin, room), origin.p_alarm, RELIABILITY.alarm),
        _probability(room.warning and not is_seen(origin, room), room.p_warning, RELIABILITY.warning),
        _probability(room.smoke_control, room.p_smoke_control, RELIABILITY.smoke_control),
    )


def delay(origin: Room, room: Room) -> dict[str, float]:
    """Returns the time before evacuation starts if the warning fails, as `delay_s`, and the values behind it."""
    if room is origin and room.delay_s is not None:
        return {"delay_s": room.delay_s}
    quantities = {"donning_s": room.donning_s} if room.breathing_gear else {}
    donning_s = quantities.get("donning_s", 0.0)
    if is_seen(origin, room):
        return quantities | {"delay_s": donning_s}

    start_s = tables.SAME_FLOOR_DELAY_S if room.floor == origin.floor else tables.OTHER_FLOOR_DELAY_S
    quantities["table_1_s"] = start_s
    # People start no sooner than if they were warned. Their duties take time even if that of detection is unknown.
    warned_s = (origin.detection_s or 0.0) + room.notice_s + room.preparation_s
    if warned_s > start_s:
        quantities |= {} if origin.detection_s is None else {"detection_s": origin.detection_s}
        quantities |= {"notice_s": room.notice_s, "preparation_s": room.preparation_s, "formula_12_s": warned_s}
        start_s = warned_s
    if room is origin:
        quantities["formula_11_s"] = escape.time_to_start(room.geometry.area)
        start_s = min(start_s, quantities["formula_11_s"])
    return quantities | {"delay_s": max(start_s + donning_s, room.delay_s or 0)}


def probabilities(origin: Room, room: Room, blocking_s: float, evacuation: Evacuation) -> dict[str, float]:
    """Returns the probability of fatality (formula 5) as `lethality`, and the values behind it."""
    start = delay(origin, room)
    delay_s, response_s = start["delay_s"], origin.response_s
    found = _by_formulas(origin, room, blocking_s, evacuation.time_s, delay_s)
    soonest_s = min(delay_s, start.get("table_1_s", delay_s) + start.get("donning_s", 0.0))
    if response_s is not None and evacuation.free_s + soonest_s <= response_s < evacuation.time_s + delay_s:
        # By П2.2 a crowd or a duty that holds people back until the sprinklers act would lower the risk. It must not.
        quicker_s = min(evacuation.time_s, response_s - soonest_s)
        sooner_s = response_s - quicker_s
        quicker = _by_formulas(origin, room, blocking_s, quicker_s, sooner_s, is_too_late=True)
        if quicker["lethality"] > found["lethality"]:
            judged = {"judged_evacuation_s": quicker_s} if quicker_s < evacuation.time_s else {}
            judged |= {"judged_delay_s": sooner_s} if soonest_s < delay_s else {}
            return start | quicker | {"evacuation_s": evacuation.time_s} | judged
    return start | found


def _by_formulas(
    origin: Room, room: Room, blocking_s: float, evacuation_s: float, delay_s: float, is_too_late: bool = False
) -> dict[str, float]:
    """Applies formulas 5 to 10 to these times. `is_too_late` gives no credit for extinguishing."""
    quantities = {"blocking_s": blocking_s, "evacuation_s": evacuation_s}
    if room.statistical:
        quantities["sd_evacuation_s"] = room.sd_evacuation_s or tables.EVACUATION_SCATTER[room.trained] * evacuation_s
        quantities["sd_blocking_s"] = room.sd_blocking_s
        scatter_s = math.hypot(quantities["sd_evacuation_s"], room.sd_blocking_s)
        quantities["p_escape"] = escape.statistical_escape_probability(blocking_s, evacuation_s, delay_s, scatter_s)
    else:
        quantities["p_escape"] = escape.escape_probability(blocking_s, evacuation_s, delay_s)

    counted = systems(origin, room)
    if counted.sprinklers and origin.response_s is not None:
        quantities["response_s"] = origin.response_s
        if is_too_late or not escape.sprinklers_act_in_time(origin.response_s, blocking_s, evacuation_s, delay_s):
            counted = counted._replace(sprinklers=0.0)
    quantities |= {f"p_{name}": probability for name, probability in counted._asdict().items()}
    quantities["p_protection"] = escape.protection_probability(*counted, by_alarm=origin.started_by_alarm)
    quantities["p_other_exits"] = _probability(True, room.p_other_exits, tables.OTHER_EXITS[room.other_exits])
    lethality = escape.lethality(quantities["p_escape"], quantities["p_other_exits"], quantities["p_protection"])
    is_caught = room.radioactive and blocking_s < evacuation_s + delay_s
    return quantities | {"lethality": 1.0 if is_caught else lethality}


def _probability(is_present: bool, given: float | None, default: float) -> float:
    return 0.0 if not is_present else default if given is None else given
