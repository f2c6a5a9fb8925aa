"""Exports a scenario for irace, runs its trials there, and imports its winner."""
