"""Builds the jars when this folder lies in a clone. A source distribution already holds them."""

import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
JARS = HERE / "src" / "archimax" / "jars"


def bundle_jars() -> None:
    root = HERE.parent
    if not (root / "cli" / "pom.xml").exists():
        if not JARS.is_dir():
            raise SystemExit("archimax: the jars are missing. Install from a whole clone, or from a wheel")
        return
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("archimax: a clone needs Maven 3.8 and JDK 17, or later ones. A wheel needs only Java")
    subprocess.run([maven, "--batch-mode", "--quiet", "-Dquick", "--projects", "cli", "--also-make", "package"],
                   cwd=root, check=True)
    built = root / "cli" / "target" / "quick"
    shutil.rmtree(JARS, ignore_errors=True)
    shutil.rmtree(HERE / "build" / "lib", ignore_errors=True)
    shutil.copytree(built / "lib", JARS)
    shutil.copy(root / "cli" / "src" / "dist" / "bin" / "jvm.options", JARS)
    shutil.copy(max(built.glob("archimax-cli-*.jar"), key=lambda jar: jar.stat().st_mtime), JARS / "archimax-cli.jar")


class BuildWithJars(build_py):
    def run(self) -> None:
        bundle_jars()
        super().run()


class SourceWithJars(sdist):
    def run(self) -> None:
        bundle_jars()
        super().run()


setup(cmdclass={"build_py": BuildWithJars, "sdist": SourceWithJars})
