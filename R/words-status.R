# Which values of the status are the event, competing and censored, with their counts. Returns a
# string, or NULL if the outcome has no status.
describe_status <- function(study) {
  coding <- study$follow_up$coding
  if (is.null(coding)) {
    return(NULL)
  }
  values <- paste0(coding$shown, " (", with_commas(coding$count), ")")
  roles <- c("the event is" = 1L, "competing:" = 2L, "censored:" = 0L)
  roles <- roles[roles %in% coding$roles]
  parts <- vapply(roles, function(role) listing(values[coding$roles == role], 10), "")
  paste0("in ", coding$name, ", ", paste(names(roles), parts, collapse = "; "))
}
