"""What is asked, what an answer is, and what holds for every answer."""
