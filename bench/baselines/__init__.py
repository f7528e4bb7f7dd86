"""What pcflight is compared with."""

import ctypes
import subprocess
from pathlib import Path

HERE = Path(__file__).parent


def compiled(name, folder, *flags):
    """One of the C files here, built for this very CPU."""
    library = folder / f"{name}.so"
    command = ["cc", "-O3", "-march=native", "-shared", "-fPIC", *flags, HERE / f"{name}.c"]
    subprocess.run([*command, "-o", library, "-lm"], check=True)
    return ctypes.CDLL(str(library))
