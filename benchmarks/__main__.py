"""Runs every benchmark, or those that are named, each in a process of its own. Run: make bench"""

import subprocess
import sys
from pathlib import Path

NOT_BENCHMARKS = ("__main__", "openhtf_peer")

every = [path.stem for path in sorted(Path(__file__).parent.glob("*.py")) if path.stem not in NOT_BENCHMARKS]
failed = []
for name in sys.argv[1:] or every:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode:
        failed.append(name)
sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
