import time
from statistics import median


def table(headers, rows):
    """In Markdown, as docs/benchmarks.md has it."""
    for row in (headers, ["---"] * len(headers), *rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def timed(function, *arguments, repeats=5):
    """The result, and the median seconds of a few calls."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = function(*arguments)
        seconds.append(time.perf_counter() - began)
    return result, median(seconds)


def ms(seconds):
    return f"{seconds * 1e3:,.0f}" if seconds >= 0.1 else f"{seconds * 1e3:.3g}"
