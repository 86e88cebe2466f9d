"""Builds the scenarios of a site. Start at `build`.

Each source has initiating events (`sources`). An event makes a release (`releases`), whose event tree (`event_trees`)
ends in fires and explosions (`outcomes`). `trace` shows the calculation of one scenario step by step.
"""
