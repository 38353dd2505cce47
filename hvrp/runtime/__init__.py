"""What every part needs: errors, whole-file writes, the deadline, progress, the machine."""
