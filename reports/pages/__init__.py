"""The content of the report, as blocks that both HTML and Markdown can show."""
