"""The benchmark: each measure runs a baseline and the venue in turn."""
