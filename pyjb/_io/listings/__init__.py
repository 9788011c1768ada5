"""What an old program printed, with the digits to which it can be judged."""
