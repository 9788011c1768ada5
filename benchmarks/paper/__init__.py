"""The paper's figures, table and claims, made again for docs/paper.md."""
