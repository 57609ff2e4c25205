"""FIX order entry, drop copy and market data, on a QuickFIX acceptor."""
