"""The controls and the layout of the three research pages. `sdlab.research` has what they show."""
