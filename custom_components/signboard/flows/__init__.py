"""The parts of the dialogs: their forms, the options, and the sub-entries."""
