"""The paper's f, on any grid and either backend."""
