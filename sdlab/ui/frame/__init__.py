"""What every page stands in: the menu, the state and its link, progress, and memory."""
