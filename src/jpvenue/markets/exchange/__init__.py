"""An exchange market: continuous trading between opening and closing auctions."""
