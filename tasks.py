"""Set up .venv as far as a task needs it, then do the task. It works wherever Python does.

python tasks.py run [FLAGS]      the app
python tasks.py test [FLAGS]     the tests
python tasks.py check            linters and type checks; it needs npm
python tasks.py docs [FLAGS]     the manual, in build/docs; the flags go to Sphinx
python tasks.py install          only set up .venv, for the three tasks above
python tasks.py bench [NAMES]    the benchmarks
python tasks.py floors [FLAGS]   the tests, on the oldest versions that requirements.txt allows
"""

import os
import shutil
import subprocess
import sys
import venv
from collections.abc import Sequence
from pathlib import Path

HOME = Path(__file__).resolve().parent
VENV = HOME / ".venv"
_REQUIREMENTS = (HOME / "pyproject.toml", HOME / "requirements.txt")
_PYTEST = ("-m", "pytest", "--numprocesses", "2", "--dist", "loadfile")
_SPHINX = ("--fail-on-warning", "--jobs", "2", "--doctree-dir", "build/doctrees")
_FIND_CHROMIUM = "from benchmarks.browser import find_chromium as f; raise SystemExit(not f())"


def call(*words: str | Path) -> None:
    subprocess.run(words, cwd=HOME, check=True)


def _is_newer(stamp: Path, sources: Sequence[Path]) -> bool:
    return stamp.exists() and all(stamp.stat().st_mtime >= each.stat().st_mtime for each in sources)


def installed(extras: str, folder: Path = VENV, pins: Sequence[str] = ()) -> Path:
    """The Python of an environment that has pcst, with some of its extras, such as "dev,docs"."""
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    stamps = [folder / f"{extra}-installed" for extra in extras.split(",")]
    if not all(_is_newer(stamp, _REQUIREMENTS) for stamp in stamps):
        call(python, "-m", "pip", "install", "--editable", f".[{extras}]", *pins)
        call(python, "-m", "compileall", "-q", "pcst")
        for stamp in (*stamps, folder / "gis-installed"):  # the tests and docs include it
            stamp.touch()
    return python


def _debian_install(*packages: str) -> bool:
    if not Path("/etc/debian_version").exists() or os.geteuid() != 0:
        return False
    call("apt-get", "update", "-qq")
    call("apt-get", "install", "-y", "-qq", *packages)
    return True


def with_browser(python: Path) -> Path:
    """A Chromium that is there; else Debian's, where we may install it; else Playwright's own."""
    absent = subprocess.run([python, "-c", _FIND_CHROMIUM], cwd=HOME).returncode
    if absent and not _debian_install("chromium"):
        call(python, "-m", "playwright", "install", "chromium")
    return python


def run(*flags: str) -> None:
    call(installed("gis"), "-m", "pcst", "app", *flags)


def test(*flags: str) -> None:
    call(with_browser(installed("dev")), *_PYTEST, *flags)


def check() -> None:
    tools = installed("dev").parent
    npm = shutil.which("npm") or sys.exit("checking the JavaScript needs npm")
    if not _is_newer(HOME / "node_modules", [HOME / "package.json"]):
        call(npm, "install", "--no-audit", "--no-fund")
        os.utime(HOME / "node_modules")
    call(tools / "ruff", "check", ".")
    call(tools / "ruff", "format", "--check", ".")
    call(tools / "mypy")
    call(tools / "lint-imports")
    call(npm, "run", "--silent", "check")


def docs(*flags: str) -> None:
    python = installed("docs")
    # Compiling is done first, so that no tutorial waits for it or shows the note about it.
    call(python, "-m", "pcst", "compile")
    call(python, "-m", "sphinx", *_SPHINX, *flags, "docs", "build/docs")
    print(f"The manual is at {(HOME / 'build' / 'docs' / 'index.html').as_uri()}")


def install() -> None:
    installed("dev,docs")


def bench(*names: str) -> None:
    with_browser(installed("dev"))
    call(installed("bench"), "-m", "benchmarks", *names)


def floors(*flags: str) -> None:
    lines = (HOME / "requirements.txt").read_text("utf-8").splitlines()
    pins = [line.split()[0].replace(">=", "==") + ".*" for line in lines if ">=" in line]
    call(with_browser(installed("test", VENV / "floors", pins)), *_PYTEST, *flags)


def main(name: str = "", *words: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("pcst needs Python 3.11 or later")
    if name not in ("run", "test", "check", "docs", "install", "bench", "floors"):
        sys.exit(__doc__)
    try:
        globals()[name](*words)
    except subprocess.CalledProcessError as error:
        sys.exit(error.returncode)
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main(*sys.argv[1:])
