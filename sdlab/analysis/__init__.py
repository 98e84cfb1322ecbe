"""From a table to a verdict and a model. The dashboard and the command line share all of it.

prepared = prepare_table(table, plan)       the one decomposition
study = study_of(prepared)              curves along λ, and what to use
verdict(study, lam), model_of(study)  in words, and to take away
"""
