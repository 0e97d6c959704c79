"""Items into columns, ahead of the floor layout: as few on top as an ok plan needs."""
