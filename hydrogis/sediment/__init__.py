"""Grains, their transport, and the channels that they form."""
