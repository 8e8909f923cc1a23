"""The `frame` equations and Rw in vectorised NumPy, as the yardstick for the kernel.

It follows docs/methods/frame.md and shares no formula with the kernel, so the tests also use it
as an independent calculation. Like the kernel, it works out each leaf's terms once.
"""

import numpy as np

from optiwall.acoustics.bands import FREQUENCIES as F
from optiwall.models.frame.first_form.constants import FrameConstants
from optiwall.walls.batch import WallBatch

C, RHO = 343.0, 1.21
REFERENCE = np.array([33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56]) - 52


def _leaf_terms(leaves: np.ndarray, k: FrameConstants) -> list[np.ndarray]:
    mass, further = leaves["mass"][:, None], np.maximum(leaves["sheets"] - 1, 0)[:, None]
    grip = 1 + k.layer_grip * np.minimum(further, 1)
    with np.errstate(invalid="ignore", divide="ignore"):  # the absent leaf
        fc = (
            C**2
            / (2 * np.pi)
            * np.sqrt(mass / (leaves["stiffness"][:, None] * k.board_stiffness * grip))
        )
        eta, x = leaves["loss_factor"][:, None] + k.mounting_loss + k.layer_loss * further, F / fc
        below = 1 / (1 + x ** (2 / k.coincidence_width))
        sigma = (
            below * 0.005 * x**0.5
            + (1 - below) * ((1 - 1 / x) ** 2 + k.coincidence_width**2) ** -0.25
        )
        bay = 1 / (mass * (2 * np.pi * k.edge_fixity * C**2 / (0.64 * fc)) ** 2)
    return [
        mass,
        fc,
        bay,
        np.sqrt(below + np.pi * sigma**2 / (4 * x * eta)),
        below + sigma / (2 * eta * x**0.5),
    ]


def _forced(width: float, height: float) -> np.ndarray:
    r, size = min(width, height) / max(width, height), (2 * np.pi * F / C) ** 2 * width * height
    shape = -0.964 - (0.5 + r / np.pi) * np.log(r) + 2.5 * r / np.pi - 1 / (4 * np.pi * size)
    return 2 * np.minimum(2, 0.5 * (0.5 * np.log(size) - shape))


def spectra(walls: WallBatch, k: FrameConstants) -> np.ndarray:
    """For walls that are all of one size."""
    names = (
        "framing stud_depth_mm stud_spacing_mm gap_mm channels channel_spacing_mm fill_mm"
        " flow_resistivity mass"
    )
    framing, depth, b, gap, sides, s, fill, r, inner = (
        walls.column(n)[:, None] for n in names.split()
    )
    terms = _leaf_terms(walls.leaves, k)
    (m1, fc1, bay1, g1, q1), (m2, fc2, bay2, g2, q2) = (
        [t[i] for t in terms] for i in (walls.leaf_a, walls.leaf_b)
    )
    gap, fill, depth, channels = gap / 1000, fill / 1000 * r / (r + 2), depth / 92, sides * s / 400

    steel = depth**k.depth_exponent * b / 600 / k.steel_spring
    compliance = np.choose(
        framing, [0, 1 / k.staggered_spring, np.inf, steel, b / 600 / k.loadbearing_spring, np.inf]
    )
    compliance = 1e-6 * (compliance + channels * b / 600 / k.channel_spring)
    give = (
        np.where(np.isin(framing, (3, 5)), k.steel_give * depth**0.5, k.rigid_give)
        + channels * k.channel_give
    )
    bridges = np.choose(
        framing,
        [1000 / b, k.staggered_bridges, k.double_bridges, 1000 / b, 1000 / b, k.double_bridges],
    )
    total, reduced = m1 + m2, m1 * m2 / (m1 + m2)
    softness = (reduced / 7) ** -k.load_exponent
    span1, span2 = ((np.where(sides > n, s, b) / 400) ** (2 * k.span_exponent) for n in (0, 1))
    air = RHO * C**2 / ((gap - fill) / k.empty_spring + fill / k.filled_spring)
    studs = 1 / (bay1 * span1 + bay2 * span2 + compliance * softness)
    loss = (k.air_spring_loss * air + k.stud_spring_loss * studs) / (air + studs)

    x2 = (2 * np.pi * F) ** 2 * (reduced / (air + studs))
    detuning, above, g, a2 = (
        (1 - x2) ** 2 + loss**2 * x2,
        x2**2 / (1 + x2**2),
        g1 * g2,
        (np.pi * F / (RHO * C)) ** 2,
    )
    near = x2 / detuning
    forced = _forced(walls.column("width_m")[0], walls.column("height_m")[0])
    spring = (
        forced
        * g
        * (above + (1 - above) * (total / (total + inner)) ** 2)
        / (1 + a2 * total**2 * detuning)
    )
    damping = k.empty_absorption * gap + k.fill_absorption * fill * (250 / F)
    masses = 14.0**4 * (m1 * m2 / 196) ** k.cavity_mass_exponent
    cavity = (1 + k.cavity_resonance * near) * g**2 / (1 + a2**2 * masses * damping)
    line = 8 * RHO**2 * C**3 / np.pi**3 * bridges / (m1 * np.sqrt(fc2) + m2 * np.sqrt(fc1)) ** 2
    line *= k.bridge_strength / (1 + k.fill_damping * np.sqrt(fill / 0.07))
    stud = (
        (1 + k.bridge_resonance * near)
        * line
        * q1
        * q2
        * (500 / F**3)
        / (1 + give * softness * np.sqrt(F / 500)) ** 2
    )
    return -10 * np.log10(
        np.minimum(1, (spring + above * (cavity + stud)) / (1 + (k.stiffness_corner / F) ** 4))
    )


def rw(levels: np.ndarray) -> np.ndarray:
    """The contour stops at the least of (32 dB + the k smallest headrooms) / k."""
    headroom = np.sort(np.floor(levels[:, 3:19] * 10 + 0.5) - 10 * REFERENCE, axis=1)
    return np.floor(((320 + headroom.cumsum(axis=1)) / np.arange(1, 17)).min(axis=1) / 10)
