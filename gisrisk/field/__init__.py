"""Sums footprints into potential risk, at points and on tiles. docs/evaluators.md explains how."""
