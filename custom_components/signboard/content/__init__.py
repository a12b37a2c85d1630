"""What can be shown or said, as values that no family owns."""
