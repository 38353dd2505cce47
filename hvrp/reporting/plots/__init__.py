"""Figures. Editing them makes the pipeline redraw, and nothing else."""
