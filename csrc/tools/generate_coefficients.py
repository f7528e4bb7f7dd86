"""Write the constants of the elementary functions, for the C core and for its numpy twin.

Each polynomial interpolates its function at Chebyshev points in 60-digit arithmetic, which is
within a small factor of the minimax error. Run from anywhere; needs mpmath.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import mpmath as mp

ROOT = Path(__file__).resolve().parents[2]
C_PATH = ROOT / "csrc/src/math/coefficients.h"
TWIN_PATH = ROOT / "pcflight/reference/_coefficients.py"
NOTICE = "Written by csrc/tools/generate_coefficients.py. Do not edit."
ERFC_CENTRE = 4
TURN_NODES = 64

Real = Any


def fit(function: Callable[[Real], Real], low: Real, high: Real, terms: int) -> list[float]:
    """Coefficients, lowest power first. An even count keeps the middle out of the nodes."""
    return [float(c) for c in mp.chebyfit(function, [low, high], terms, asc=True)]


def head(value: Real, bits: int) -> Real:
    """The leading bits, so that a product with a small integer is exact."""
    with mp.workprec(bits):
        return +value


def erfcx(x: Real) -> Real:
    return mp.erfc(x) * mp.exp(x * x)


def erfc_flat(t: Real) -> Real:
    x = ERFC_CENTRE * (1 + t) / (1 - t)
    return (1 + 2 * x) * erfcx(x) - 1


def loss_flat(t: Real) -> Real:
    z = ERFC_CENTRE * (1 + t) / (1 - t)
    ratio = 1 - z * mp.sqrt(mp.pi / 2) * erfcx(z / mp.sqrt(2))
    return ratio * (z + ERFC_CENTRE) ** 2 / mp.sqrt(2 * mp.pi)


def scalars() -> dict[str, float]:
    ln2 = head(mp.ln2, 40)
    first = head(mp.pi / 2, 33)
    second = head(mp.pi / 2 - first, 33)
    values = {
        "PI": mp.pi,
        "TWO_PI": 2 * mp.pi,
        "TWO_OVER_PI": 2 / mp.pi,
        "HALF_PI_1": first,
        "HALF_PI_2": second,
        "HALF_PI_3": mp.pi / 2 - first - second,
        "LN2": mp.ln2,
        "LN2_HEAD": ln2,
        "LN2_TAIL": mp.ln2 - ln2,
        "INVERSE_LN2": 1 / mp.ln2,
        "SQRT_HALF": mp.sqrt(0.5),
        "INVERSE_SQRT_TWO_PI": 1 / mp.sqrt(2 * mp.pi),
        "LOG_BALL_DENSITY": mp.log(4 * mp.pi / 3 / (2 * mp.pi) ** 1.5),
        "ERFC_CENTRE": ERFC_CENTRE,
    }
    return {name: float(value) for name, value in values.items()}


def shared_series() -> dict[str, tuple[str, list[float]]]:
    root, half = mp.sqrt, mp.ln2 / 2 + 1e-4
    return {
        "exp": (
            "(e^r - 1 - r) / r^2 in r",
            fit(lambda r: (mp.expm1(r) - r) / r**2, -half, half, 12),
        ),
        "log": (
            "(2 atanh(s) / s - 2) / z in z = s^2",
            fit(lambda z: (2 * mp.atanh(root(z)) / root(z) - 2) / z, 0, 0.0295, 8),
        ),
        "sin": (
            "(sin(r) / r - 1) / z in z = r^2",
            fit(lambda z: (mp.sinc(root(z)) - 1) / z, 0, 0.617, 6),
        ),
        "cos": (
            "(cos(r) - 1 + z / 2) / z^2 in z = r^2",
            fit(lambda z: (mp.cos(root(z)) - 1 + z / 2) / z**2, 0, 0.617, 6),
        ),
        "erfc": (
            "(1 + 2x) e^(x^2) erfc(x) - 1 in t = (x - 4) / (x + 4)",
            fit(erfc_flat, -1, 0.75, 24),
        ),
    }


def core_series() -> dict[str, tuple[str, list[float]]]:
    turn = [mp.mpf(2 * k) / TURN_NODES for k in range(TURN_NODES)]
    return {
        "loss": (
            "(z + 4)^2 e^(z^2 / 2) E[max(Z - z, 0)] in t = (z - 4) / (z + 4), to 1e-8",
            fit(loss_flat, -1, 0.82, 12),
        ),
        "turn_sine": ("sin(2 pi k / 64)", [float(mp.sinpi(x)) for x in turn]),
        "turn_versine": ("1 - cos(2 pi k / 64)", [float(1 - mp.cospi(x)) for x in turn]),
    }


def c_source() -> str:
    lines = [f"/* {NOTICE} */", "#ifndef PCF_COEFFICIENTS_H", "#define PCF_COEFFICIENTS_H", ""]
    lines += ["/* clang-format off */"]
    lines += [f"#define PCF_{name} ({value.hex()})" for name, value in scalars().items()]
    for name, (meaning, values) in (shared_series() | core_series()).items():
        lines += [
            "",
            f"/* {meaning} */",
            f"static const double pcf_{name}_terms[{len(values)}] = {{",
        ]
        for start in range(0, len(values), 3):
            lines += ["    " + " ".join(f"{v.hex()}," for v in values[start : start + 3])]
        lines += ["};"]
    return "\n".join([*lines, "/* clang-format on */", "", "#endif", ""])


def twin_source() -> str:
    lines = [f'"""{NOTICE}"""', ""]
    lines += [f"{name} = {value!r}" for name, value in scalars().items()]
    for name, (meaning, values) in shared_series().items():
        lines += ["", f"# {meaning}", f"{name.upper()}_TERMS = ("]
        lines += [*(f"    {value!r}," for value in values), ")"]
    return "\n".join([*lines, ""])


def sources() -> dict[Path, str]:
    with mp.workdps(60):
        return {C_PATH: c_source(), TWIN_PATH: twin_source()}


if __name__ == "__main__":
    for path, text in sources().items():
        path.write_text(text, encoding="utf-8")
