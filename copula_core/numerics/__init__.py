"""Arrays, quadrature, roots and threads. Nothing here knows of copulas."""
