"""Who may do what: how a call came, permissions, targets and the flash budget."""
