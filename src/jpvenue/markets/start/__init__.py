"""START: call auctions in security tokens, by the business rules of Osaka Digital Exchange."""
