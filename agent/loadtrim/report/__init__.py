"""What people read: the core's facts as sentences, and the terminal and the sheet that show them.

`sentences`, with `details`, words each violation and warning once, in the reader's units. `plan`
and `check` put those into one model of a report, which the terminal, the sheet and the live page
all render.

Nothing here parses or patches a sentence. All text may hold users' ids, so a renderer must escape
it.
"""
