"""`make bench`, or `make bench ONLY=fleet`. Prints the tables of docs/benchmarks.md."""

import sys
from importlib import import_module

if __name__ == "__main__":
    for name in sys.argv[1:] or ("planner", "solver", "fleet"):
        print(f"## {name}\n", flush=True)
        import_module(f"{__package__}.{name}").run()
