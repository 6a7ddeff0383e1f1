"""A pipeline route as one run of chainage, however its lines were drawn."""

from collections import deque
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from .d8 import Floats
from .grid import Grid


@dataclass(frozen=True)
class Route:
    """Straight segments in order. Chainage is on the ground, and skips gaps between parts."""

    ends: Floats  # segment, start or end, x or y
    chainage_m: Floats  # segment, start or end
    n_parts: int

    @classmethod
    def along(cls, lines: NDArray[np.object_], grid: Grid, start_m: float = 0.0) -> "Route":
        parts = _chained(shapely.get_parts(lines))
        ends, chainages_m = [], []
        for vertices in parts:
            along_m = start_m + grid.distance_along_m(vertices)
            ends.append(np.stack([vertices[:-1], vertices[1:]], axis=1))
            chainages_m.append(np.column_stack([along_m[:-1], along_m[1:]]))
            start_m = along_m[-1]
        return cls(np.concatenate(ends), np.concatenate(chainages_m), len(parts))

    @cached_property
    def segments(self) -> NDArray[np.object_]:
        return shapely.linestrings(self.ends)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.segments)

    def nearest_segment(self, point: shapely.Geometry) -> Floats:
        return self.ends[self.tree.nearest(point)]

    def chainage_on(self, segment: NDArray[np.integer], xy: Floats) -> Floats:
        """The chainage of points, each projected on the segment given for it."""
        start, step = self.ends[segment, 0], self.ends[segment, 1] - self.ends[segment, 0]
        share = np.clip(((xy - start) * step).sum(axis=1) / (step**2).sum(axis=1), 0, 1)
        return self.chainage_m[segment, 0] * (1 - share) + self.chainage_m[segment, 1] * share

    def chainage_at(self, points: NDArray[np.object_]) -> Floats:
        """The chainage of the route's nearest point to each of ``points``; NaN for a missing one."""
        point, segment = self.tree.query_nearest(points, all_matches=False)
        chainage_m = np.full(len(points), np.nan)
        chainage_m[point] = self.chainage_on(segment, shapely.get_coordinates(points[point]))
        return chainage_m

    def vertices_between(self, from_m: float, to_m: float) -> Floats:
        return self.ends[(self.chainage_m > from_m) & (self.chainage_m < to_m)]


def _chained(lines: NDArray[np.object_]) -> list[Floats]:
    """Join lines end to end, nearest first, in the direction of the first one. One that is drawn twice counts once."""
    lines = shapely.remove_repeated_points(lines[shapely.length(lines) > 0])
    lines = lines[np.sort(np.unique(shapely.to_wkb(shapely.normalize(lines)), return_index=True)[1])]
    chain, *loose = (shapely.get_coordinates(line) for line in lines)
    tips = np.array([complex(*part[end]) for part in loose for end in (0, -1)])
    parts = deque([chain])
    gaps = [abs(tips - complex(*chain[end])) for end in (-1, 0)]  # from the chain's tail, and from its head
    for _ in loose:
        nearest = [int(one.argmin()) for one in gaps]
        at_head = int(gaps[1][nearest[1]] < gaps[0][nearest[0]])
        index, tip = divmod(nearest[at_head], 2)
        part = loose[index] if tip == at_head else loose[index][::-1]
        if at_head:
            parts.appendleft(part)
        else:
            parts.append(part)
        tips[2 * index : 2 * index + 2] = gaps[1 - at_head][2 * index : 2 * index + 2] = np.inf
        gaps[at_head] = abs(tips - complex(*part[0 if at_head else -1]))
    runs = [[parts[0]]]
    for before, part in pairwise(parts):
        if (before[-1] == part[0]).all():
            runs[-1].append(part[1:])
        else:
            runs.append([part])
    return list(map(np.vstack, runs))
