"""Sequential Monte Carlo: years of failures and repairs against the load in time order."""
