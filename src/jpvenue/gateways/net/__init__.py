"""What every port shares: connections, access, throttles and numbered streams."""
