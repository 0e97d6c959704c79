"""On the floor: who stands beside whom, and which way round.

Four sources propose layouts: `earlier` from the previous placement, `rows` with `thinning`,
`full_rows`, and `lanes`. `search` asks them in that order. `choice` balances each proposal, levels
it from side to side with `across`, and keeps the best by its `merit`.

A layout never has the gap in it. That is one number, which is chosen last and moves all the cargo
that is still to load.
"""
