"""The trace of a scenario: the steps that its calculation really took, with their numbers."""
