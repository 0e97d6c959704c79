"""On the floor: who stands beside whom, and which way round."""
