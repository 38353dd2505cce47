"""Results as tables, figures and a comparison with the paper."""
