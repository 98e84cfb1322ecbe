"""The views of Theory, Heatmaps and Extensions: from parameters to a chart and its sentence."""
