"""Count the floating-point operations of an assessment, in a build that tallies each one."""

import ctypes
import re
import subprocess
from pathlib import Path

import numpy as np

from pcflight._core import ffi

CSRC = Path(__file__).parents[2] / "csrc"
# In LLVM's intermediate form. A minimum or maximum is one comparison.
KINDS = {
    "arithmetic": r"= (fadd|fsub|fmul|fcmp) ",
    "division": r"= fdiv ",
    "root": r"= (tail )?call double @llvm\.sqrt",
}


class CountingCore:
    """The scalar path, which spends the fewest operations."""

    def __init__(self, folder):
        flags = "-O1 -ffp-contract=off -fno-math-errno -fno-strict-aliasing -fPIC -S -emit-llvm"
        includes = [f"-I{CSRC / 'include'}", f"-I{CSRC / 'src'}"]
        sources = [path for path in CSRC.glob("src/*/*.c") if path.parent.name != "conjunction"]
        subprocess.run(["clang", *flags.split(), *includes, *sources], cwd=folder, check=True)
        for path in folder.glob("*.ll"):
            code = path.read_text()
            for kind, pattern in KINDS.items():
                code = re.sub(rf"(?m)^.*{pattern}", rf"  call void @tally_{kind}()\n\g<0>", code)
                code += f"declare void @tally_{kind}()\n"
            path.write_text(code)
        tallies = "".join(f"long {k}; void tally_{k}(void) {{ {k}++; }}\n" for k in KINDS)
        (folder / "tallies.c").write_text(tallies)
        link = "clang -w -shared -fPIC -Wl,-Bsymbolic -o counting.so tallies.c"
        subprocess.run([*link.split(), *folder.glob("*.ll"), "-lm"], cwd=folder, check=True)
        self.library = ctypes.CDLL(str(folder / "counting.so"))

    def count(self, call):
        """The operations of each kind in a `CoreCall`."""
        before = self._tallies()
        addresses = (ctypes.c_size_t(int(ffi.cast("size_t", value))) for value in call.arguments)
        assert self.library.pcf_assess(*addresses) == 0
        return self._tallies() - before

    def _tallies(self):
        return np.array([ctypes.c_long.in_dll(self.library, kind).value for kind in KINDS])
