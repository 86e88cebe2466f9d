"""Finds the pipes that empty together through a rupture, because no valve stands between them."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.site.declaration import fold
from gisrisk.site.features import Pipe
from gisrisk.site.substance import Substances

# A pipe that ends this near to another is joined to it: few drawings are snapped exactly.
_JOINT_M = 0.5


class SectionVolume(NamedTuple):
    """What a pipe's section holds, in m³. The two differ where the input doesn't say whether joints have valves."""

    with_valves_m3: float
    without_valves_m3: float


def section_volumes(pipes: Sequence[Pipe], substances: Substances) -> dict[int, SectionVolume]:
    """Returns the volume of each pipe's section, by the pipe's `id`."""
    named: dict[str, list[Pipe]] = defaultdict(list)
    unnamed: dict[Hashable, list[Pipe]] = defaultdict(list)
    for pipe in pipes:
        if name := fold(pipe.valve_section):
            named[name].append(pipe)
        else:
            unnamed[substances.key(pipe.substance)].append(pipe)

    volumes: dict[int, SectionVolume] = {}
    for section in named.values():
        total_m3 = sum(pipe.capacity_m3 for pipe in section)
        volumes |= {id(pipe): SectionVolume(total_m3, total_m3) for pipe in section}
    for alike in unnamed.values():
        networks = _networks([pipe.geometry for pipe in alike])
        totals_m3 = np.bincount(networks, [pipe.capacity_m3 for pipe in alike])[networks].tolist()
        volumes |= {id(p): SectionVolume(p.capacity_m3, total) for p, total in zip(alike, totals_m3, strict=True)}
    return volumes


def _networks(lines: Sequence[shapely.Geometry]) -> np.ndarray:
    """Gives one number to all the lines that are joined, end to end or in a tee. Lines that only cross are not."""
    parts, owners = shapely.get_parts(lines, return_index=True)
    ends = np.concatenate([shapely.get_point(parts, 0), shapely.get_point(parts, -1)])
    end, second = shapely.STRtree(lines).query(ends, "dwithin", _JOINT_M)
    networks = np.arange(len(lines))
    for one, other in zip(np.tile(owners, 2)[end], second, strict=True):
        if networks[one] != networks[other]:
            networks[networks == networks[one]] = networks[other]
    return networks
