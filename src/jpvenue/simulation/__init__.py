"""The house: a participant that the venue plays itself."""
