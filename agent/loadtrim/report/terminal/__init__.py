"""Reports on the terminal. Text from a message is never read as markup or control codes."""
