"""What each region stocks: one data file a market, read by files/market_file.py."""
