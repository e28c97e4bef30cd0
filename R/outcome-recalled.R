# The outcome of a model that was shared without its rows. It answers with what was recorded then.

recalled_outcome <- list(
  name = "recalled", label = "a model from cit_share()", supports = "cit_validate",
  mean_name = function(study) study$recalled$mean_name,
  measure = function(fit) fit$study$recalled$measure
)
