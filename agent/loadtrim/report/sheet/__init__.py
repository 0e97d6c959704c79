"""The load sheet: one self-contained page for the people at the dock."""
