"""The agent: it keeps each vehicle's inputs, plans for them, and says whether the vehicle may go.

A message makes one pass, on one thread. `agent` reads it from the broker and hands it to the
`desk`, which queues it in the `backlog`. On its sender's turn `vehicles` does the work, with the
pure rules in `state`, `dispatcher`, `checks` and `summary`. The `store` commits, the `outbox`
publishes, and only then is the message acknowledged. Long searches are lent to other processes by
`searches`.

What must stay true: nothing is acknowledged or published before it is on disk, and all that the
broker retains can be made again from the store.
"""
