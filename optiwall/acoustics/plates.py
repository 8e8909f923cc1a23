"""Physics of a thin plate in air. SI units; masses are per square metre."""

import math

import numpy as np

from optiwall.acoustics.jit import formula
from optiwall.arrays import Floats

SOUND_SPEED = 343.0
AIR_DENSITY = 1.21
AIR_IMPEDANCE = AIR_DENSITY * SOUND_SPEED
AIR_MODULUS = AIR_DENSITY * SOUND_SPEED**2


@formula
def critical_frequency(mass: float, stiffness: float) -> float:
    """fc = c²/2π √(m/B): bending waves travel as fast as sound."""
    return SOUND_SPEED**2 / (2 * math.pi) * math.sqrt(mass / stiffness)


@formula
def mass_reactance(frequency: float, mass: float) -> float:
    """a = π f m/ρc. The mass law at normal incidence is τ = 1/(1 + a²)."""
    return math.pi / AIR_IMPEDANCE * frequency * mass


@formula
def spring_resonance(spring: float, mass_a: float, mass_b: float) -> float:
    """The frequency of two masses on a spring of stiffness `spring`, in N/m³."""
    return math.sqrt(spring * (1 / mass_a + 1 / mass_b)) / (2 * math.pi)


@formula
def forced_radiation(frequency: float, width: float, height: float) -> float:
    """Radiation efficiency of forced waves on a finite plate (Sewell; ISO 12354-1 annex B).

    The formula fails where the plate is far smaller than a wavelength, so it is held at k²S = 1.
    """
    aspect = min(width, height) / max(width, height)
    size = max((2 * math.pi * frequency / SOUND_SPEED) ** 2 * width * height, 1.0)
    shape = (
        -0.964
        - (0.5 + aspect / math.pi) * math.log(aspect)
        + 5 * aspect / (2 * math.pi)
        - 1 / (4 * math.pi * size)
    )
    return min(2.0, max(0.05, 0.5 * (0.5 * math.log(size) - shape)))


@formula
def edge_radiation(frequency: float, critical: float, width: float, height: float) -> float:
    """Radiation efficiency of the modes that radiate along a plate's edges, below coincidence."""
    y = math.sqrt(frequency / critical)
    below = 1 - y * y
    edges = (below * math.log((1 + y) / (1 - y)) + 2 * y) / (4 * math.pi**2 * below**1.5)
    return 2 * (width + height) / (width * height) * SOUND_SPEED / critical * edges


@formula
def _corner_radiation(frequency: float, critical: float, area: float) -> float:
    ratio = frequency / critical
    if ratio > 0.5:
        return 0.0
    wavelengths = SOUND_SPEED**2 / (critical**2 * area)
    return 8 / math.pi**4 * wavelengths * (1 - 2 * ratio) / math.sqrt(ratio * (1 - ratio))


@formula
def coincidence_radiation(frequency: float, width: float, height: float) -> float:
    """The radiation efficiency that a plate of this size can reach at coincidence."""
    return math.sqrt(2 * math.pi * frequency * (width + height) / (16 * SOUND_SPEED))


@formula
def first_mode(critical: float, width: float, height: float) -> float:
    """The lowest natural frequency of a hinged plate."""
    return SOUND_SPEED**2 / (4 * critical) * (width**-2 + height**-2)


@formula
def free_radiation(frequency: float, critical: float, width: float, height: float) -> float:
    """Radiation efficiency of free bending waves (Maidanik; ISO 12354-1 annex B)."""
    infinite_plate = 1 / math.sqrt(1 - critical / frequency) if frequency > critical else math.inf
    piston = 4 * width * height * (frequency / SOUND_SPEED) ** 2
    lowest = first_mode(critical, width, height)
    if lowest > critical / 2:
        limit = coincidence_radiation(frequency, width, height)
        efficiency = min(piston if frequency < critical else infinite_plate, limit)
    elif frequency >= critical:
        efficiency = infinite_plate
    else:
        efficiency = edge_radiation(frequency, critical, width, height)
        efficiency += _corner_radiation(frequency, critical, width * height)
        if frequency < lowest:
            efficiency = min(efficiency, piston)
    return min(efficiency, 2.0)


def to_decibels(transmission: Floats) -> None:
    """R = -10 lg τ, in place and never below 0 dB. NumPy's log is faster than Numba's."""
    with np.errstate(divide="ignore"):
        np.log10(transmission, out=transmission)
    transmission *= -10
    np.maximum(transmission, 0.0, out=transmission)
