"""Management strategy evaluation, MSE (ICES 1997, section 4.1).

`operating_model` and `history` give the true stock, and `observation_model` samples it. `fitted_assessment` fits one
of the `estimation_models` to those samples alone, while `shortcut_assessment` only adds error to the truth. Either
gives the `perceived_stock` that a harvest control rule sees, once in each `assessment_cycle`.
"""
