"""The live page for the cab and the dock: a client of the agent like any other.

`line` hears the broker, `fleet` mirrors what was heard, and `lamp` shows the agent's verdict.
`taps` and `trips` turn what people do into messages, which `hub` delivers.
"""
