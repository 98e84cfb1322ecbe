"""The baseline for repaints: a slider and two charts, and nothing else."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

with st.container(key="bare_slider"):
    frequency = st.slider("Frequency", 1, 50, 25)
x = np.linspace(0, 1, 121)
for wave in (np.sin, np.cos):
    st.plotly_chart(go.Figure(go.Scatter(x=x, y=wave(frequency * x))), height=300)
