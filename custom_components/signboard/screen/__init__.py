"""What a sign should show, and keeping it so."""
