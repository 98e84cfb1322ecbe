"""Speed, memory and accuracy, each against a baseline measured in the same run."""
