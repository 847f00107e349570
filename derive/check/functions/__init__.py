"""Unknown and implicit functions: a witness's bodies, quantifiers, slopes and roots."""
