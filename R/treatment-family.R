# The treatment decides which models are needed, the scores, the counts behind a caution, and the
# words for an effect. `two_arms` lists what a member answers.

# The members that describe a study, each refining those after it.
treatment_members <- function(study) {
  c(
    if (isTRUE(study$treatment[["is_dose"]])) list(dose_treatment),
    if (!is.null(study$treatment[["instrument"]])) list(instrumented_treatment),
    if (has_several_arms(study)) list(many_arms), list(two_arms)
  )
}

# The treatment's coding, which decides its member.
learn_any_treatment <- function(source, given, options) {
  learn <- if (isTRUE(options$dose)) learn_dose else learn_treatment
  coding <- learn(source$treatment, given$treatment$name, options)
  if (is.null(given[["instrument"]])) coding else with_instrument(coding, given$instrument, source)
}

treatment_of <- function(study) unlist(treatment_members(study), recursive = FALSE)
