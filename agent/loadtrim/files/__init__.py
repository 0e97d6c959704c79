"""Files that people save, and the pages that they read."""
