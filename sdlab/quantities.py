"""The one name of each way to compare two risks, for every chart, sentence and download.

A name holds its unit. The gain is one difference of risks, which is given in three units.
"""

OF_TEACHER = "of the teacher's risk"
OF_EXCESS = "of the excess risk"
EXCESS_EXPLAINED = "The excess risk is the teacher's risk above the noise."

GAIN = "Gain over the teacher"
"""The teacher's risk less the student's, in units of risk."""
GAIN_OF_TEACHER = f"Gain (% {OF_TEACHER})"
GAIN_OF_EXCESS = f"Gain (% {OF_EXCESS})"
TUNED_GAINS = {
    "gain": "Gain over the best ridge",
    "share": "Gain (% of the best ridge's excess risk)",
}
"""With each model at its own best λ, by the view that shows it."""

GAP = "Distilled: gap to the best ridge (%)"
TEACHER_GAP = "Teacher: gap to the best ridge (%)"
BEST_GAP = "Best distilled over all λ: gap to the best ridge (%)"
POSSIBLE = "Share of the possible gain (%)"
COST = "Cost of tuning ξ before a shift (%)"
FRESH_GAP = "Affine student: gap to the same rows (%)"

XI = "Best weight ξ*"
