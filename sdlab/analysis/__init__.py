"""From a table to a verdict and a model. The data page and the command share all of it.

prepared = prepare_table(table, plan, Split(), ModelChoice())   rows, design and decomposition
study = study_of(prepared)                                      curves along λ, and what to use
words = verdict(study, lam)                                     the same in sentences
model = study.model()                                           to save, and to predict with
"""
