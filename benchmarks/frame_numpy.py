"""The `frame` equations and Rw in vectorised NumPy, as the yardstick for the kernel.

It follows docs/methods/frame.md and shares no formula with the kernel, so the tests also use it
as an independent calculation. Like the kernel, it works out each leaf's terms once.
"""

import numpy as np

from optiwall.acoustics.bands import FREQUENCIES as F
from optiwall.models.frame_kernel import FrameConstants
from optiwall.walls.batch import WallBatch

C, RHO = 343.0, 1.21
REFERENCE = np.array([33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56]) - 52


def _leaf_terms(walls: WallBatch, k: FrameConstants) -> list[np.ndarray]:
    mass, stiffness, sheets, own_loss = (
        walls.leaves[name][:, None] for name in ("mass", "stiffness", "sheets", "loss_factor")
    )
    further = np.maximum(sheets - 1, 0)
    damped = np.maximum(own_loss - 0.02, 0)
    stiffness = stiffness * k.board_stiffness * (1 + k.layer_grip * np.minimum(further, 1))
    with np.errstate(invalid="ignore", divide="ignore"):  # the absent leaf
        fc = C**2 / (2 * np.pi) * np.sqrt(mass * (1 + k.damped_slip * damped) / stiffness)
        mounting = k.mounting_loss * (2800 / fc) ** k.mounting_exponent
        fixity = k.edge_fixity * (fc / 2800) ** k.fixity_exponent
        eta, x = own_loss + mounting + k.layer_loss * further, F / fc
        below = 1 / (1 + x ** (2 / k.coincidence_width))
        peak = ((1 - 1 / x) ** 2 + k.coincidence_width**2) ** -0.25
        sigma = below * 0.005 * x**0.5 + (1 - below) * peak
        bay = 1 / (mass * (2 * np.pi * fixity * C**2 / (0.64 * fc)) ** 2)
    driven = 1 / (1 + k.damped_bridge * damped)
    airborne = np.sqrt(below + np.pi * sigma**2 / (4 * x * eta))
    return [mass, fc, bay, airborne, driven * (below + sigma / (2 * eta * x**0.5)), damped]


def _connections(
    framing: np.ndarray, depth: np.ndarray, b: np.ndarray, gap: np.ndarray, k: FrameConstants
) -> list[np.ndarray]:
    """Compliance, give and bridges, by the table in the docs."""
    web, row = depth**k.depth_exponent * b / 600 / k.steel_spring, 2 * np.sqrt(500 / b)
    span = (gap / 200) ** k.plate_exponent
    give, slots = k.steel_give, 1 + k.acoustic_softening
    rows = [
        (0, 0, row),
        (1 / k.staggered_spring, 0, k.staggered_bridges),
        (span / k.plate_spring, 0, k.wood_double_bridges / span),
        (web, give, row),
        (b / 600 / k.loadbearing_spring, k.loadbearing_give, row),
        (np.inf, give, k.steel_double_bridges),
        (web * slots, give * slots, row),
        (web + 1 / k.brace_spring, give, k.steel_double_bridges + k.brace_bridges),
    ]
    return [np.choose(framing, column) for column in zip(*rows, strict=True)]


def _forced(width: float, height: float) -> np.ndarray:
    r, size = min(width, height) / max(width, height), (2 * np.pi * F / C) ** 2 * width * height
    shape = -0.964 - (0.5 + r / np.pi) * np.log(r) + 2.5 * r / np.pi - 1 / (4 * np.pi * size)
    return 2 * np.minimum(2, 0.5 * (0.5 * np.log(size) - shape))


def spectra(walls: WallBatch, k: FrameConstants) -> np.ndarray:
    """For walls that are all of one size."""
    names = (
        "framing stud_depth_mm stud_spacing_mm gap_mm channels channel_spacing_mm fill_mm"
        " flow_resistivity mass middle_mm"
    )
    framing, depth, b, gap, sides, s, fill, r, inner, middle_mm = (
        walls.column(n)[:, None] for n in names.split()
    )
    terms = _leaf_terms(walls, k)
    (m1, fc1, bay1, g1, q1, d1), (m2, fc2, bay2, g2, q2, d2) = (
        [t[i] for t in terms] for i in (walls.leaf_a, walls.leaf_b)
    )
    m3, gap = terms[0][walls.column("middle")], (gap - middle_mm) / 1000
    fill, channels = fill / 1000 * r / (r + 2), sides * s / 400
    channels *= np.where(walls.column("channel_depth_mm")[:, None] > 25, k.clip_softening, 1)
    total, reduced = m1 + m2, m1 * m2 / (m1 + m2)

    compliance, give, bridges = _connections(framing, depth / 92, b, 1000 * gap + middle_mm, k)
    compliance = 1e-6 * (compliance + channels / k.channel_spring)
    give = give + channels * k.channel_give
    span1, span2 = (
        (np.where(sides > n, np.maximum(s, b), b) / 400) ** (2 * k.span_exponent) for n in (0, 1)
    )
    air = RHO * C**2 / ((gap - fill) / k.empty_spring + fill / k.filled_spring)
    studs = 1 / (bay1 * span1 + bay2 * span2 + compliance * (reduced / 7) ** -k.load_exponent)
    loss = (k.air_spring_loss * air + k.stud_spring_loss * studs) / (air + studs)
    loss += k.damped_resonance * (d1 + d2) / 2

    x2, a2 = (2 * np.pi * F) ** 2 * (reduced / (air + studs)), (np.pi * F / (RHO * C)) ** 2
    detuning, above = (1 - x2) ** 2 + loss**2 * x2, x2**2 / (1 + x2**2)
    near, g, q = x2 / detuning, g1 * g2, q1 * q2
    if m3.any():
        z2 = (np.pi * F) ** 2 * (m3 * total / (air * (m3 + total)))
        g *= 1 / ((1 - z2) ** 2 + k.middle_loss**2 * z2) + 0.03 * z2**2 / (1 + z2**2)
        q /= 1 + k.middle_barrier * m3 / 10
    forced = _forced(walls.column("width_m")[0], walls.column("height_m")[0])
    moving = above + (1 - above) * (total / (total + inner)) ** 2
    spring = forced * g * moving / (1 + a2 * total**2 * detuning)
    damping = (k.empty_absorption * gap + k.fill_absorption * fill) * (250 / F)
    masses = 14.0**4 * (m1 * m2 / 196) ** k.cavity_mass_exponent
    masses *= (1 + k.damped_cavity * d1) * (1 + k.damped_cavity * d2)
    cavity = (1 + k.cavity_resonance * near) * g / (1 + a2**2 * masses * damping)
    line = 8 * RHO**2 * C**3 / np.pi**3 * bridges / (m1 * np.sqrt(fc2) + m2 * np.sqrt(fc1)) ** 2
    line *= k.bridge_strength / (1 + k.fill_damping * fill / 0.07) / (1 + give) ** 2
    stud = (1 + k.bridge_resonance * near) * line * q / (500 * F)
    plates = (framing == 0) * 1e-6 * k.timber_plates * (92 / depth) ** 2 / np.maximum(sides, 1)
    stud += plates * q * (500 / F) ** 2
    edge = 1e-7 * k.edge_path * (196 / (m1 * m2)) ** 2 * q * (500 / F) ** k.edge_slope
    through = (spring + above * (cavity + stud + edge)) / (1 + (k.stiffness_corner / F) ** 4)
    return -10 * np.log10(np.minimum(1, through + 1e-8 * k.laboratory_limit * 500 / F))


def rw(levels: np.ndarray) -> np.ndarray:
    """The contour stops at the least of (32 dB + the k smallest headrooms) / k."""
    headroom = np.sort(np.floor(levels[:, 3:19] * 10 + 0.5) - 10 * REFERENCE, axis=1)
    return np.floor(((320 + headroom.cumsum(axis=1)) / np.arange(1, 17)).min(axis=1) / 10)
