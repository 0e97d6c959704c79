"""What to do when the answer is no. It calls the planner, and the planner never calls it."""
