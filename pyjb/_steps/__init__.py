"""The steps that correct samples, and the way from samples to a scan."""
