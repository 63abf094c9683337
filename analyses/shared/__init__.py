"""What several families use: the choice of data, refits, immunity and alert levels."""
