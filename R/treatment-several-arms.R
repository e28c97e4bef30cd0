# A treatment with three to ten arms. A fit has a frame for each pair of them.

# No one contrast is the overall effect.
glance_at_arms <- function(fit, row) {
  study <- fit$study
  for (name in c("n_treated", "n_control", "estimate", "std.error", "conf.low", "conf.high")) {
    is.na(row[[name]]) <- TRUE
  }
  frames <- fit$frames[seq_len(arm_count(study) - 1)]
  cautions <- vapply(frames, function(frame) frame$caution[1], "")
  row$caution <- cautions[!is.na(cautions)][1]
  row$arms <- arm_count(study)
  row$reference <- arm_names(study)[reference_arm(study) + 1L]
  row
}

many_arms <- list(
  name = "several_arms", label = "a `treatment` with more than two arms",
  supports = two_arms$supports,
  refuses = list(
    list(
      with = c("ipw", "g"), why = "the paper defines its variance for two arms only",
      instead = "`estimator = \"dr\"`"
    ),
    list(
      with = "child", instead = "any other `nuisance`",
      why = "refitting at every cut for every pair of arms gives many false splits"
    ),
    list(
      with = "forest", why = "the forest judges a tree by one effect in each row",
      instead = "`selection = \"evidence\"` or `\"validation\"`"
    ),
    list(
      with = "additive", why = "its penalties are built for one contrast",
      instead = "`learner_boosted(products = 0, trees = 0)`, which is additive too"
    )
  ),
  contrast_columns = function(study, contrast) {
    stats::setNames(as.list(arm_names(study)[contrast + 1L]), c("arm", "versus"))
  },
  comparison = function(fit) {
    study <- fit$study
    paste0(
      "among the ", arm_count(study), " arms of ", shown_name(fit, study$treatment$name),
      "; the reference is ", arm_names(study)[reference_arm(study) + 1L]
    )
  },
  population = function(fit) {
    target <- target_arm(fit$study, fit$settings$estimand)
    if (!is.na(target)) {
      return(paste("those with", describe_arms(fit)[target + 1L]))
    }
    sub("either treatment", "any of the treatments", two_arms$population(fit))
  },
  sizes = function(study) {
    paste0(arm_names(study), ": ", with_commas(tabulate(study$arm + 1L, arm_count(study))))
  },
  size_names = function(fit) paste("Rows with", describe_arms(fit)),
  regression = "multinomial", overall_line = NULL, glance = glance_at_arms
)
