"""Build step: write the extension's C source, with the cdef cut out of the real headers.

Usage: emit.py OUTPUT HEADER...
"""

import re
import sys
from pathlib import Path

import cffi

_DECLARATIONS = re.compile(r"/\* BEGIN DECLARATIONS \*/(.*)/\* END DECLARATIONS \*/", re.DOTALL)


def main(output: str, *header_names: str) -> None:
    headers = [Path(name) for name in header_names]
    builder = cffi.FFI()
    for header in headers:
        (declarations,) = _DECLARATIONS.findall(header.read_text(encoding="utf-8"))
        builder.cdef(declarations)
    builder.set_source("pcflight._core", "\n".join(f'#include "{h.name}"' for h in headers))
    builder.emit_c_code(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
