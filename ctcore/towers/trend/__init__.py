"""A tower judged against its own past: baseline, deviation, alarms, drift and events."""
