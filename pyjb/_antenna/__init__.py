"""The antenna's quantities, in metres, hertz and volts, above the scalar transform."""
