"""Installs Homewater into the virtual environment that runs this, for the Makefile.

uv does it in a fraction of pip's time. pip fetches uv, its settings say where uv looks, and it does
the work itself if uv cannot. Only the standard library is here yet.
"""

import ast
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
PINNED = ["--quiet", "--constraint", "constraints.txt"]

# pip's settings, each with uv's variables and what separates the values of a list there.
# As variables and not as flags, a password in an address stays out of the list of processes.
VARIABLES = {
    "index-url": (["UV_DEFAULT_INDEX"], None),
    "extra-index-url": (["UV_INDEX"], " "),
    "find-links": (["UV_FIND_LINKS"], ","),
    "trusted-host": (["UV_INSECURE_HOST"], " "),
    "build-constraint": (["UV_BUILD_CONSTRAINT"], " "),
    "cert": (["SSL_CERT_FILE"], None),
    "client-cert": (["SSL_CLIENT_CERT"], None),
    "proxy": (["HTTP_PROXY", "HTTPS_PROXY", "http_proxy", "https_proxy"], None),
}
# These change neither what is installed nor where it comes from.
HARMLESS = {
    *("disable-pip-version-check", "timeout", "default-timeout", "retries", "resume-retries"),
    *("quiet", "verbose", "progress-bar", "no-color", "no-input", "log", "root-user-action"),
    *("cache-dir", "no-cache-dir", "require-virtualenv", "break-system-packages", "config-file"),
    *("no-warn-script-location", "no-python-version-warning"),
}
# uv leaves Python files to be compiled when they are imported. These two do that side by side.
FIRST_IMPORTS = [
    "import homewater.cli.main, homewater.cli.serving, homewater_worker.execute",
    "import homewater.inference.sampling.sampler",
]


class OnlyPipError(Exception):
    """Says why uv is not used."""


def pip_settings(listing: str) -> dict[str, str]:
    """Those in force for `pip install`, from what `pip config list` prints."""
    found = [line.partition("=") for line in listing.splitlines()]
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")
        for key, _, value in found
        if key.startswith(section)
    }


def for_uv(settings: Mapping[str, str]) -> tuple[list[str], dict[str, str]]:
    """The flags and the variables that make uv take the packages that pip would."""
    flags = ["--no-config", "--system-certs", "--index-strategy", "unsafe-best-match"]
    variables: dict[str, str] = {}
    for name, value in settings.items():
        if name in HARMLESS or not value:
            continue
        if name == "constraint":
            flags += [part for file in value.split() for part in ("--constraint", file)]
        elif name in VARIABLES:
            names, separator = VARIABLES[name]
            variables |= dict.fromkeys(names, separator.join(value.split()) if separator else value)
        else:
            raise OnlyPipError(f"pip's setting {name} has no match in uv")
    return flags, variables


def install_with_uv(project: str) -> None:
    if os.environ.get("INSTALLER") == "pip":
        raise OnlyPipError("INSTALLER=pip asks for it")
    listing = subprocess.run([*PIP, "config", "list"], capture_output=True, text=True, check=False)
    if listing.returncode:
        raise OnlyPipError("pip's settings could not be read")
    flags, variables = for_uv(pip_settings(listing.stdout))
    if subprocess.call([*PIP, "install", *PINNED, "--only-binary", "uv", "uv"]):
        raise OnlyPipError("uv could not be fetched")
    if sys.dont_write_bytecode and project != ".":  # every test process would compile them again
        flags.append("--compile-bytecode")
    # Where to look is pip's to say, whatever uv has been told for other work.
    own = {k: v for k, v in os.environ.items() if not k.startswith("UV_") or "CACHE" in k}
    command = [sys.executable, "-m", "uv", "pip", "install", "--python", sys.executable, *PINNED]
    if subprocess.call([*command, *flags, "--editable", project], env=own | variables):
        raise OnlyPipError("uv failed")


def compile_what_starts() -> None:
    """Only to save time later, so a failure here is left for the program to report."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    running = [
        subprocess.Popen([sys.executable, "-c", code], env=environment, stderr=subprocess.DEVNULL)
        for code in FIRST_IMPORTS
    ]
    for process in running:
        process.wait()


@contextmanager
def step(doing: str, usually: str) -> Iterator[None]:
    print(f"{doing}. This usually takes {usually}.", flush=True)
    began = time.monotonic()
    yield
    print(f"  Done in {time.monotonic() - began:.0f} s.", flush=True)


def main(project: str) -> None:
    try:
        with step("Downloading and installing the packages, with uv", "under half a minute"):
            install_with_uv(project)
    except OnlyPipError as reason:
        with step(f"Installing with pip instead, since {reason}", "two minutes"):
            if code := subprocess.call([*PIP, "install", *PINNED, "--editable", project]):
                raise SystemExit(code) from None
    with step("Compiling the server and the sampler", "10 s"):
        compile_what_starts()


if __name__ == "__main__":
    main(sys.argv[1])
