"""One module for each command, and `app`, which declares them."""
