"""The tasks, the tuners and the table of `tuner_quality.py`."""
