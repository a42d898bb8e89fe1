"""What a piece of text says. `grammar.py` parses it; the other files give the tree its value."""
