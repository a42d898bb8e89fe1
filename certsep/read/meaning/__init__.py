"""What a command takes from its input. Only here do the commands differ."""
