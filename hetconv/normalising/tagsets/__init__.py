"""Maps tag sets to each other through one feature space: the classes and features of UD."""
