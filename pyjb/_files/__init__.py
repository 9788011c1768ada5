"""What lies under the formats: text, notes, tables, and whole writes."""
