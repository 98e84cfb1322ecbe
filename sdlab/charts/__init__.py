"""Results to Plotly figures. Figures are plain dictionaries, which are far quicker to build."""
