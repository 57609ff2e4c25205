"""Turns anyone's FIX log into a scenario, so that its requests can be sent again."""
