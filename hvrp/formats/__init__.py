"""Files in, instances and solutions out; and back."""
