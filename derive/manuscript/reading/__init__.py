"""From a formula's tokens to statements about terms."""
