# The treatment decides which models are needed, the scores, the counts behind a caution, and the
# words for an effect. `two_arms` lists what a member answers.

# The members that describe a study, each refining those after it.
treatment_members <- function(study) {
  c(if (has_several_arms(study)) list(many_arms), list(two_arms))
}

treatment_of <- function(study) unlist(treatment_members(study), recursive = FALSE)
