"""Common materials. Their allowable stresses are design resistances, meant for factored load combinations."""

from projects.truss.model import Material


def _european_steel(strength: int) -> Material:
    """EN 1993-1-1 for walls up to 40 mm, with γM0 = 1."""
    stress = f"{strength} MPa"
    return Material(
        E="210 GPa", density="7850 kg/m^3", tension=stress, compression=stress, yield_strength=stress, expansion=12e-6
    )


def _american_steel(strength: int) -> Material:
    """AISC 360 by LRFD, with φ = 0.9."""
    stress = f"{0.9 * strength:g} ksi"
    return Material(
        E="29000 ksi",
        density="490 lb/ft^3",
        tension=stress,
        compression=stress,
        yield_strength=f"{strength} ksi",
        expansion=11.7e-6,
    )


def _timber(modulus: float, density: int, tension: float, compression: float, partial_factor: float) -> Material:
    """Along the grain, by EN 1995-1-1 with kmod = 0.8; the modulus and the density are means."""
    return Material(
        E=f"{modulus} GPa",
        density=f"{density} kg/m^3",
        tension=f"{0.8 * tension / partial_factor:.3g} MPa",
        compression=f"{0.8 * compression / partial_factor:.3g} MPa",
        expansion=5e-6,
    )


MATERIALS = {
    "S235": _european_steel(235),
    "S275": _european_steel(275),
    "S355": _european_steel(355),
    "A36": _american_steel(36),
    "A500 C": _american_steel(46),  # the lower of the strengths of round and of square tubes
    "6061-T6": Material(  # EN 1999-1-1, unwelded, with γM1 = 1.1
        E="70 GPa",
        density="2700 kg/m^3",
        tension="218 MPa",
        compression="218 MPa",
        yield_strength="240 MPa",
        expansion=23e-6,
    ),
    "C24": _timber(11, 420, 14.5, 21, 1.3),
    "GL24h": _timber(11.5, 420, 19.2, 24, 1.25),
}
