import subprocess
import sys


def test_the_heavy_libraries_are_loaded_only_on_use():
    modules = subprocess.check_output(
        [sys.executable, "-c", "import sys, soilpress.cli; print(*sys.modules)"], text=True
    )
    assert not {"scipy.linalg", "scipy.sparse", "scipy.special", "matplotlib", "tqdm"} & set(modules.split())
