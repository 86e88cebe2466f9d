"""Results that only trunk pipelines have."""
