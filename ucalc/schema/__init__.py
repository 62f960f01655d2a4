"""Files as users write them: YAML with positions, data files, and the models that validate a budget."""
