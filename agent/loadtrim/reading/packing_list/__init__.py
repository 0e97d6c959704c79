"""A spreadsheet of cargo into the items of a manifest, and back. Start at `reader`.

`table` finds the header row in a text file or a workbook, and `columns` gives each column its role
by the vocabulary in `words`. `rows` tells cargo from totals and remarks, and `values` reads a cell
with its unit and decimal mark. The other modules each settle one question, such as heights or
stacking.

The worst mistake is to read a load as lighter or less restricted than it is. So what could be meant
in two ways is refused, with the option that settles it.
"""
