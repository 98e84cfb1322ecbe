"""Self-distillation in ridge regression: estimators, command line and dashboard."""
