"""The live page for the cab and the dock: a client of the agent like any other.

`connection` hears the broker, and `fleet` mirrors what was heard. `pages` renders a report of that,
under the agent's own verdict. `taps`, `trips` and `describing` turn what people do into messages,
which `hub` delivers. `routes` and `dispatching` have the addresses.

What must stay true: the page decides no verdict, and shows none that the agent has not just
confirmed.
"""
