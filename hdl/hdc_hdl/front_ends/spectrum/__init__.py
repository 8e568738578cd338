"""The parts of the PSD front end."""
