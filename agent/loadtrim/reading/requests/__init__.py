"""Requests and vehicles as people write them: their formats, their units and their slips."""
