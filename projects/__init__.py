"""What people keep: models, runs and studies."""
