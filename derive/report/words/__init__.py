"""From a result and its certificate to mathematics that can be followed without the tool."""
