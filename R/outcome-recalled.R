# The outcome of a model that was shared without its rows. It answers with what was recorded then.

recalled_outcome <- list(
  name = "recalled", label = "a model from cit_share()", supports = "cit_validate",
  mean_name = function(study) study$recalled$mean_name,
  measure = function(fit) fit$study$recalled$measure,
  # Only the brief forms, for the foot of a figure.
  events = function(study, brief) study$recalled$outcomes, losses = function(fit, brief) NULL,
  strategy = function(fit, brief) fit$study$recalled$strategy
)
