"""Read a file or a DataFrame as a sheet of cells."""
