"""The initiating events of each kind of source: how often they happen, and what comes out."""
