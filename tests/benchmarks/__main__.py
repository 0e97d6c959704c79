"""`make bench`, or `make bench ONLY=fleet`. Prints the tables of docs/benchmarks.md."""

import os
import sys
from importlib import import_module

PARTS = (
    "planner",
    "worst",
    "mixed",
    "stacks",
    "split",
    "rounds",
    "solver",
    "fleet",
    "waiting",
    "commands",
    "bus",
)

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS + ("against",) * bool(os.environ.get("AGAINST")):
        print(f"## {name}\n", flush=True)
        import_module(f"{__package__}.{name}").run()
