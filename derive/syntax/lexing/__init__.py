"""From text to tokens: `lexer` chooses what comes next, and `scanner` keeps the list."""
