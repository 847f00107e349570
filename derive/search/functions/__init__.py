"""Unknown and implicit functions: instances, slopes, roots, and bodies for a witness."""
