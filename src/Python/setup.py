"""Builds the program into the package, when that is installed from the repository. pyproject.toml has the rest."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent / "Shell.CSharp" / "Cli"
SDK_VERSION = 10

# A folder with its own .NET runtime needs no linker, and takes no longer than compiling. A build server would outlive
# the install and hold its temporary files open, and a newer SDK's warnings are no reason to stop.
PUBLISH = ["--configuration", "Release", "--use-current-runtime", "--self-contained", "--disable-build-servers"]
PUBLISH += ["-p:TreatWarningsAsErrors=false", "--verbosity", "quiet", "--nologo"]


class BuildWithProgram(build_py):  # type: ignore[misc]
    def run(self) -> None:
        folder = (HERE if self.editable_mode else Path(self.build_lib).resolve()) / "autobalance" / "bin"
        super().run()
        shutil.rmtree(folder, ignore_errors=True)
        if not PROJECT.is_dir():
            do_without("the whole repository, and not only its folder src/Python. Install from a clone or a git URL")
        elif not has_sdk():
            do_without(f"the .NET {SDK_VERSION} SDK, with dotnet on the PATH. Install that and try again")
        else:
            build_program(folder)


def has_sdk() -> bool:
    if not shutil.which("dotnet"):
        return False
    sdks = subprocess.run(["dotnet", "--list-sdks"], capture_output=True).stdout.splitlines()
    majors = [sdk.partition(b".")[0] for sdk in sdks]
    return any(major.isdigit() and int(major) >= SDK_VERSION for major in majors)


def build_program(folder: Path) -> None:
    if subprocess.run(["dotnet", "publish", *PUBLISH, "--output", folder], cwd=PROJECT).returncode:
        sys.exit("error: dotnet could not build the autobalance program. Its messages are above.")
    extension = ".exe" if os.name == "nt" else ""
    (folder / f"AutoBalance.Cli{extension}").rename(folder / f"autobalance{extension}")


def do_without(need: str) -> None:
    """Stops the install, unless the machine has a program that the package can run."""
    sys.path.insert(0, str(HERE))
    from _autobalance_program import find

    try:
        print(f"The program was not built. The package will run {find()}.")
    except LookupError:
        sys.exit(
            f"error: Building the autobalance program needs {need}. Or install a wheel that carries the program. "
            "Or, if you have the program, put it on the PATH or set the variable AUTOBALANCE to its path."
        )


setup(cmdclass={"build_py": BuildWithProgram}, options={"bdist_wheel": {"plat_name": sysconfig.get_platform()}})
