"""Set up .venv and run one task: demo, test, lab or benchmark. Needs only Python."""

import hashlib
import os
import shlex
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
BIN = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
ORTHOGONALITY = "RacahSum((2*x+1)*SixJ(a,b,x,c,d,p)*SixJ(a,b,x,c,d,r), x)"

# Each task is the extra that it needs and its commands.
TASKS = {
    "demo": ("", [["racahpy", "simplify", ORTHOGONALITY], ["racahpy", "harmonic", "2", "1", "4"]]),
    "test": (
        "test",
        [
            ["ruff", "check", ".", ".dev"],
            ["ruff", "format", "--check", "racahpy", "tests", ".dev"],
            ["mypy"],
            ["lint-imports"],
            ["pytest", "-q", "-n", "2"],
        ],
    ),
    "lab": ("notebook", [["jupyter", "lab", "notebooks"]]),
    "benchmark": ("benchmark", [["python", "-m", "tests.benchmarks"]]),
}


def install(extra: str) -> None:
    """Install the project into .venv, unless this pyproject.toml is installed already."""
    if not (ENVIRONMENT / "pyvenv.cfg").exists():
        venv.create(ENVIRONMENT, with_pip=True)
    stamp = ENVIRONMENT / f"installed-{extra or 'core'}"
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        print("Installing into .venv ...", flush=True)
        pip = [str(BIN / "python"), "-m", "pip", "--disable-pip-version-check"]
        target = f".[{extra}]" if extra else "."
        subprocess.run([*pip, "install", "--quiet", "-e", target], cwd=ROOT, check=True)
        stamp.write_text(digest)


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("racahpy needs Python 3.11 or later")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(f"usage: python3 .dev/run.py {{{','.join(TASKS)}}} [options of its last command]")
    extra, commands = TASKS[sys.argv[1]]
    environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"}
    try:
        install(extra)
        for program, *arguments in [*commands[:-1], commands[-1] + sys.argv[2:]]:
            print(f"\n$ {shlex.join([program, *arguments])}", flush=True)
            subprocess.run([str(BIN / program), *arguments], cwd=ROOT, env=environment, check=True)
    except subprocess.CalledProcessError as error:
        return error.returncode
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
