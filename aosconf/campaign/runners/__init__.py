"""The one interface to a target, `trial.Runner`, and an adapter for each kind of target."""
