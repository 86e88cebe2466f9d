"""Integrates the risk over zones on an adaptive mesh of triangles. Points are complex numbers: east + i north."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.footprints.shape import FloatArray

RiskAt = Callable[[np.ndarray], FloatArray]

# A triangle is split while the estimated error of its integral exceeds this share of its zone's.
_TOLERANCE = 3e-4
_ROUNDS = 9

# Where a triangle is sampled: at three inner points, whose mean is exact for a quadratic, its centre and its corners.
_SAMPLES = np.vstack([(1 + 3 * np.eye(3)) / 6, np.full((1, 3), 1 / 3), np.eye(3)]).T
INNER = slice(0, 3)


class Mesh(NamedTuple):
    """For each triangle: its zone's number, its area, and its sample points with their risks."""

    zone: np.ndarray
    area_m2: FloatArray
    points: np.ndarray
    risk: FloatArray

    def integrals(self, zones: int) -> FloatArray:
        return np.bincount(self.zone, self.area_m2 * self.risk[:, INNER].mean(axis=1), zones).astype(float)


def as_complex(geometries: np.ndarray) -> np.ndarray:
    return np.asarray(shapely.get_coordinates(geometries) @ np.array([1, 1j]))


def mesh_zones(outlines: np.ndarray, hazards: shapely.STRtree, risk_at: RiskAt) -> Mesh:
    """Cuts zones into triangles, finer where the risk varies. Near `hazards` it may do so quickly."""
    triangles, zone = shapely.get_parts(shapely.constrained_delaunay_triangles(outlines), return_index=True)
    finest_m = np.maximum(np.sqrt(shapely.area(outlines)) / 32, 2.0)
    corners, zone = _graded(as_complex(triangles).reshape(-1, 4)[:, :3], zone, finest_m, hazards)

    mesh = _sampled(corners, zone, risk_at)
    for _ in range(_ROUNDS):
        inner = mesh.risk[:, INNER].mean(axis=1)
        # Both differences vanish where the risk is linear.
        error_estimate = np.maximum(np.abs(inner - mesh.risk[:, 3]), np.abs(mesh.risk[:, 4:].mean(axis=1) - inner) / 4)
        spread = np.ptp(mesh.risk, axis=1)
        # An error that is small beside the spread is mere curvature, which the inner points take in.
        error_estimate = np.where(error_estimate < 0.04 * spread, error_estimate / 8, error_estimate)
        split = error_estimate * mesh.area_m2 > _TOLERANCE * mesh.integrals(len(outlines))[mesh.zone] + 1e-290
        if not split.any():
            break
        finer = _sampled(_halved(_halved(mesh.points[split, 4:])), np.tile(mesh.zone[split], 4), risk_at)
        mesh = Mesh(*(np.concatenate([old[~split], new]) for old, new in zip(mesh, finer, strict=True)))
    return mesh


def _graded(
    corners: np.ndarray, zone: np.ndarray, finest_m: FloatArray, hazards: shapely.STRtree
) -> tuple[np.ndarray, np.ndarray]:
    """Halves triangles until each is small beside its distance from the nearest hazard."""
    done = [(corners[:0], zone[:0])]
    while len(corners):
        centres = corners.mean(axis=1)
        _, distance_m = hazards.query_nearest(
            shapely.points(centres.real, centres.imag), return_distance=True, all_matches=False
        )
        split = _sides_m(corners).max(axis=1) > np.maximum(distance_m / 4, finest_m[zone])
        done.append((corners[~split], zone[~split]))
        corners, zone = _halved(corners[split]), np.tile(zone[split], 2)
    return np.concatenate([part for part, _ in done]), np.concatenate([part for _, part in done])


def _sides_m(corners: np.ndarray) -> FloatArray:
    """Returns the length of the side opposite each corner."""
    return np.abs(corners[:, [1, 2, 0]] - corners[:, [2, 0, 1]])


def _halved(corners: np.ndarray) -> np.ndarray:
    """Cuts each triangle through the middle of its longest side: all first halves, then all second halves."""
    turned = (_sides_m(corners).argmax(axis=1)[:, None] + np.arange(3)) % 3
    apex, left, right = np.take_along_axis(corners, turned, axis=1).T
    middle = (left + right) / 2
    return np.vstack([np.column_stack([apex, left, middle]), np.column_stack([apex, middle, right])])


def _sampled(corners: np.ndarray, zone: np.ndarray, risk_at: RiskAt) -> Mesh:
    points = corners @ _SAMPLES
    distinct, which = np.unique(points, return_inverse=True)
    area_m2 = np.abs(((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag) / 2
    return Mesh(zone, area_m2, points, risk_at(distinct)[which].reshape(points.shape))
