"""What the theory, heatmap, extension and classroom pages show, apart from their controls."""
