"""What a FIX client can ask about the market: prices, instruments, and their status."""
