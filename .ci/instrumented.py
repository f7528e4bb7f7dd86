"""A pytest plugin that puts the extension built in $INSTRUMENTED in place of the installed one."""

import importlib.util
import os
import sys
from pathlib import Path

(_path,) = Path(os.environ["INSTRUMENTED"]).glob("_core*.so")
_spec = importlib.util.spec_from_file_location("pcflight._core", _path)
assert _spec is not None and _spec.name not in sys.modules
sys.modules[_spec.name] = importlib.util.module_from_spec(_spec)
# Only this process needs the sanitizers' run time, not the programs that tests start.
os.environ.pop("LD_PRELOAD", None)
