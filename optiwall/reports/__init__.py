"""What is shown of each result: sentences, tables, figures and the HTML page."""
