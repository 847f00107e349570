"""The words for each rule of the checker."""
