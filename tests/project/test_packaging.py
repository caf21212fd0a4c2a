"""The built wheel holds everything that an installed orsched reads."""

import subprocess
import sys
import zipfile

from places import ROOT


def test_the_wheel_has_both_packages_with_their_data(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info" not in name}
    sources = {
        file.relative_to(package.parent).as_posix()
        for package in (ROOT / "orsched", ROOT / "plugins" / "orsched_plugins")
        for file in package.rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    assert "orsched/example.json" in sources
    assert packed == sources
