"""What the answer is. Every bit that the hardware computes is defined here, in numpy."""
