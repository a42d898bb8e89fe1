"""The questions that certsep answers. Each wires search to proof."""
