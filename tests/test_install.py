"""The installer of `make run` gives uv the settings of pip, and leaves to pip what uv cannot do."""

import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from scripts import install

# A project that builds itself, so that nothing is downloaded.
BACKEND = """
import zipfile
def build_editable(folder, *_, **__):
    with zipfile.ZipFile(f"{folder}/tiny-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny.py", "")
        about = "Metadata-Version: 2.1\\nName: tiny\\nVersion: 1"
        wheel.writestr("tiny-1.dist-info/METADATA", about)
        wheel.writestr("tiny-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr("tiny-1.dist-info/RECORD", "")
    return "tiny-1-py3-none-any.whl"
"""


def without_pips_settings(**settings):
    own = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    return own | {"PIP_CONFIG_FILE": os.devnull} | settings


def test_uv_looks_where_pip_would(tmp_path):
    (tmp_path / "pip.conf").write_text(
        "[install]\nindex-url = https://me:se=cret@own.invalid/simple\n"
        "[global]\nindex-url = https://overruled.invalid\nfind-links =\n  /one\n  /two\n"
        "cert = /overruled.pem\nconstraint = /caps.txt\ntimeout = 5\n"
        "[download]\nno-binary = :all:\n"
    )
    environment = without_pips_settings(
        PIP_CONFIG_FILE=str(tmp_path / "pip.conf"), PIP_CERT="/my own.pem"
    )
    listing = subprocess.check_output([*install.PIP, "config", "list"], env=environment, text=True)
    flags, variables = install.for_uv(install.pip_settings(listing))
    assert variables["UV_DEFAULT_INDEX"] == "https://me:se=cret@own.invalid/simple"
    assert (variables["UV_FIND_LINKS"], variables["SSL_CERT_FILE"]) == ("/one,/two", "/my own.pem")
    assert flags[-2:] == ["--constraint", "/caps.txt"]
    with pytest.raises(install.OnlyPipError, match="no-index"):
        install.for_uv({"no-index": "1"})


def test_pip_installs_when_uv_cannot_be_had(tmp_path):
    (tmp_path / "index").mkdir()
    (tmp_path / "constraints.txt").touch()
    (tmp_path / "backend.py").write_text(BACKEND)
    (tmp_path / "pyproject.toml").write_text(
        '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    )
    venv.create(tmp_path / "env", symlinks=True)
    (tmp_path / "borrowed").mkdir()  # quicker than installing pip
    (tmp_path / "borrowed" / "pip").symlink_to(Path(pytest.importorskip("pip").__file__).parent)
    environment = without_pips_settings(
        PIP_INDEX_URL=(tmp_path / "index").as_uri(), PYTHONPATH=str(tmp_path / "borrowed")
    )
    command = [tmp_path / "env/bin/python", install.__file__, "."]
    said = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert "Installing with pip instead, since uv could not be fetched" in said
    version = f"python{sys.version_info.major}.{sys.version_info.minor}"
    assert (tmp_path / "env/lib" / version / "site-packages/tiny.py").exists()
