"""The parameter files of irace, read as spaces and written from them."""
