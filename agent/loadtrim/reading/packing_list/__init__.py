"""Packing lists as people save them. What the file does not settle is refused, never guessed."""
