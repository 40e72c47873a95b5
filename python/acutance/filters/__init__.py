"""What to do to a picture: immutable values, and the Sharpener that runs them."""
