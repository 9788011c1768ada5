"""What a range delivers beside the pattern: figures of merit, the aperture, and a plan."""
