# A study has three parts: its treatment, its outcome and its sampling. Each part is a family, whose
# members have a file each. A member is a list that starts with:
#   name      how the others refer to it
#   label     how messages do
#   supports  the options, verbs and members of other families that it works with
#   refuses   any that it does not: a list of `with`, `why`, and what to use `instead`
#   otherwise the `why` and `instead` for anything else, if it has a general reason
# Whatever is not supported is refused. Two members combine if either of them names the other.

option_labels <- c(
  dr = "`estimator = \"dr\"`", ipw = "`estimator = \"ipw\"`", g = "`estimator = \"g\"`",
  node = "`nuisance = \"node\"`", root = "`nuisance = \"root\"`", child = "`nuisance = \"child\"`",
  crossfit = "`nuisance = \"crossfit\"`", validation = "`selection = \"validation\"`",
  forest = "`selection = \"forest\"`", test = "`selection = \"test\"`",
  evidence = "`selection = \"evidence\"`",
  none = "`selection = \"none\"`", estimand = "`estimand` other than \"ATE\"",
  ratio = "`scale = \"ratio\"`", weights = "`weights`", honest = "`honest`",
  additive = "`learner_additive()`", trim = "`trim`"
)

# What can be asked of a fit, beyond printing, tidying, plotting, pruning and predicting.
verb_labels <- c(
  rescale = "another `scale` than the fit's", hazard = "`scale = \"hazard\"`",
  planned = "subgroups(by = )", bootstrap = "the bootstrap", cit_refit = "cit_refit()",
  cit_stability = "cit_stability()", cit_diagnostics = "cit_diagnostics()",
  cit_profile = "cit_profile()", by_arm = "cit_profile(by = \"arm\")",
  cit_scores = "cit_scores()", cit_projection = "cit_projection()",
  cit_validate = "cit_validate()", cit_share = "cit_share()",
  cit_sensitivity = "cit_sensitivity()",
  cit_ensemble = "cit_ensemble()", cit_policy = "cit_policy()", cit_risk = "cit_risk()",
  cit_evidence = "cit_evidence()", cit_report = "cit_report()", nnt = "`nnt`",
  row_weights = "weights() or bal.tab()", arm_plots = "this type of plot"
)

usual_features <- c(names(option_labels), names(verb_labels))

usual_sampling <- c("independent", "clusters", "two_way", "design")
usual_outcomes <- c("plain", "missing", "censored", "visits")
