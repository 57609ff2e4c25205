"""Continuous trading in listed shares, by the PTS trading guide of Osaka Digital Exchange."""
