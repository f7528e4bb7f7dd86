import shutil

import pytest
from budgets.targets import ROOT, TARGETS, call


@pytest.fixture(params=TARGETS)
def target(request):
    found = TARGETS[request.param]
    for tool in (f"{found.prefix}gcc", found.emulator[0]):
        if shutil.which(tool) is None:
            pytest.skip(f"{tool} is missing")
    return found


@pytest.fixture(scope="session")
def one_file(tmp_path_factory):
    """The folder of pcflight.c and pcflight.h."""
    folder = tmp_path_factory.mktemp("one_file")
    call("cmake", f"-DOUTPUT={folder}", "-P", ROOT / "csrc/tools/amalgamate.cmake")
    return folder
