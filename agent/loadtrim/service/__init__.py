"""The agent. `state`, `dispatcher` and `backlog` are pure; the other modules do its I/O."""
