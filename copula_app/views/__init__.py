"""What one page needs, named after that page."""
