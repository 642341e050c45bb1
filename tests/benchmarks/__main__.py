"""Run every bench_*.py of this folder, or those named, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

known = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)
chosen = sys.argv[1:] or known
if unknown := sorted(set(chosen) - set(known)):
    sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from {', '.join(known)}")
failed = False
for name in chosen:
    print(f"\n== {name}", flush=True)
    failed |= bool(subprocess.call([sys.executable, "-m", f"tests.benchmarks.bench_{name}"]))
sys.exit(failed)
