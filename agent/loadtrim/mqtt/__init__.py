"""The way to a broker, for the agent and for every program that talks to it.

A `Dialler` opens a `Link`, which is one connection and is never reopened. The agent drives its
links itself. Every other program uses a `Client`, which speaks in vehicles and channels. Whoever
must stay connected opens a new one after each failure, and waits between them as `Backoff` says.
"""
