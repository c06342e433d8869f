"""What builds the site, the PDF and the course. No notebook calls this."""
