"""Functions from models and samples to Plotly figures."""
