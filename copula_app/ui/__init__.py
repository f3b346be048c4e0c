"""What all pages share: controls, text, charts and caches."""
